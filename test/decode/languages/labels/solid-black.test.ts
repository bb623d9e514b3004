import { chmodSync } from 'node:fs';
import sharp from 'sharp';
import { expect } from 'vitest';
import { inStack } from '../../../support/decoding.js';
import { project, slowTest } from '../../../support/project.js';

const FILTER = '/usr/lib/cups/filter/rastertolabel';

slowTest('a black image is judged in the ZPL itself, at a resolution that only the PPD states', async () => {
  const here = project({
    'black.png': await sharp({ create: { width: 160, height: 200, channels: 3, background: '#000' } })
      .png()
      .toBuffer(),
    'holes/opt/rastertolabel': await inStack(`cat ${FILTER}`),
    // Every twentieth repeated row becomes a blank one, and the row after it black again.
    [`holes${FILTER}`]: `#!/bin/sh\n/opt/rastertolabel "$@" | perl -pe 's/(:{18})::/$1,!/g'\n`,
  });
  chmodSync(here.path('holes/opt/rastertolabel'), 0o755);
  const words = [
    '--ppds',
    'installed:sample-zebra.ppd.gz',
    '--docs',
    'black.png',
    '--doc-types',
    'all',
    '--check',
    '-o',
    'Resolution=300dpi',
  ];
  const only = async (...more) => (await here.run([...words, ...more])).results.cases[0];
  expect(await only()).toMatchObject({ status: 'passed', findings: [], unjudged: [{ check: 'paper' }] });
  expect((await only('--overlay', 'holes')).findings).toMatchObject([
    { check: 'blank', message: expect.stringMatching(/^expected solid black .* white dots in it$/) },
  ]);
});
