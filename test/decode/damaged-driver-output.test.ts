import { expect, test } from 'vitest';
import { expectDamageDetected } from '../support/damage.js';
import { decoded, inStack } from '../support/decoding.js';

const PAGE = '1 0 0 setrgbcolor 20 20 30 30 rectfill 0 setgray 9 9 moveto 90 99 lineto stroke showpage';
const SIZE = '-dDEVICEWIDTHPOINTS=144 -dDEVICEHEIGHTPOINTS=144';

test.each([
  ['epson', 'ESC/P'],
  ['stcolor', 'ESC/P'],
  ['bj10e', 'IBM Proprinter'],
  ['bjc600', 'Canon BJC'],
  ['pr201', 'NEC PC-PR'],
  ['appledmp', 'C.Itoh 8510'],
])("damage to what Ghostscript's %s writes in %s is detected", async (device, language) => {
  const data = await inStack(`gs -q -dBATCH -sDEVICE=${device} ${SIZE} -o - -c '${PAGE}' 2>/dev/null`);
  const { languages, undecoded } = await decoded(data);
  expect([languages, undecoded]).toEqual([expect.arrayContaining([language]), undefined]);
  await expectDamageDetected(data, 8);
});
