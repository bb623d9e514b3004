import { test } from 'vitest';
import { expectDamageDetected, splitBy } from '../../../support/damage.js';
import { tinyPage } from '../../../support/tiny-page.js';

const split = splitBy(
  /\x1d([-\d.;]*)([a-z]*\{?[A-Z])|\f|[^\x1d\f]+/y,
  ([text, , name]) => name ?? (text === '\f' ? 'FF' : 'EJL'),
  ([, numbers, name]) => (name?.includes('{') ? parseInt(numbers) : 0),
);
const foreign = ['3bcI', '1;45;50htmE', '1;0;50spE', '1;0;0ccE', '5;184wfE', '1;1lpG', '2coO', '0dpsE', '90X'].map(
  (command) => `\x1d${command}`,
);

// Ghostscript sets the miter limit to its default.
test.for([
  ['lp8000c', ['mlG']],
  ['lp8300f', ['mlG']],
  ['escpage', []],
])("damage to what Ghostscript's %s writes is detected", async ([device, dispensable]) =>
  expectDamageDetected(await tinyPage(device, '-r300 -g1181x1748'), 15, { split, foreign, dispensable }),
);
