import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DOCUMENT, PLAIN, ppd } from '../support/printers.js';
import { project, slowTest } from '../support/project.js';
import { wrappedProgram } from '../support/round-trip.js';

const PPD = ppd('*cupsFilter: "application/vnd.cups-raster 0 to-pcl"', '*DefaultResolution: 100dpi');

/** A driver that sends a block of ink, whose last row ends in `lastByte`, after a move in one or two steps. */
const build = (name, { lastByte = '377', move = '90y90Y' } = {}) => ({
  [`${name}/usr/lib/cups/filter/to-pcl`]: `#!/bin/sh
cat >/dev/null
printf '\\033E\\033&l78A\\033*t600R\\033*p${move}\\033*r1A'
for n in $(seq 40); do printf '\\033*b2W\\377\\377'; done
printf '\\033*b2W\\377\\${lastByte}\\033*rB\\f\\033E'`,
});
const FILES = {
  ...{ ...DOCUMENT, 'ppds/a.ppd': PPD },
  ...{ ...build('old'), ...build('one-dot', { lastByte: '376' }), ...build('rewritten', { move: '90Y' }) },
};
const ONE_DOT = {
  verdict: 'content',
  stage: 'to-pcl',
  words: [expect.stringMatching(/1 dot changed, starting \d+ mm/)],
};

async function changeTo(here, overlay, ...flags) {
  const words = ['compare', ...PLAIN, '--before-overlay', 'old', '--overlay', overlay, ...flags];
  return (await here.withResults(words)).cases.a.change;
}

test('with the same raster, one changed dot is content and is shown, and no changed dot is exact', async () => {
  const here = project(FILES);
  expect(await changeTo(here, 'one-dot', '--html', 'html')).toMatchObject(ONE_DOT);
  // Both pages and their difference, and the same three enlarged.
  expect(readdirSync(here.path('html/pictures'))).toHaveLength(6);
  expect(await changeTo(here, 'rewritten')).toMatchObject({ verdict: 'rendering', exact: true });
});

slowTest('a driver that draws the PDF itself keeps the tolerance', async () => {
  const here = project({ ...FILES, 'ppds/a.ppd': PPD.replace('cups-raster', 'cups-pdf') });
  const change = await changeTo(here, 'one-dot');
  expect([change.verdict, change.exact, change.unsure]).toEqual([
    'rendering',
    undefined,
    [expect.stringMatching(/one spot/)],
  ]);
});

slowTest('another field in the header of the raster does not bring the tolerance back', async () => {
  const here = project(FILES);
  const edit = (call) => `${call} | perl -0777 -pe 'substr($_, 408, 1) = "\\2"'`;
  await wrappedProgram(here, 'one-dot', '/usr/lib/cups/filter/gstoraster', edit);
  expect(await changeTo(here, 'one-dot')).toMatchObject(ONE_DOT);
});

slowTest('nor does a filter after the driver', async () => {
  const wrapper = { 'wrapper/usr/lib/cups/filter/wrap': '#!/bin/sh\nexec cat' };
  const filters = [
    'application/vnd.cups-raster application/x-pcl 0 to-pcl',
    'application/x-pcl application/x-sent 0 wrap',
  ];
  const here = project({
    ...{ ...FILES, ...wrapper, 'wrapper/usr/share/cups/mime/pcl.types': 'application/x-pcl\n' },
    'ppds/a.ppd': ppd(...filters.map((filter) => `*cupsFilter2: "${filter}"`), '*DefaultResolution: 100dpi'),
  });
  const words = ['--before-overlay', 'wrapper', '--overlay', 'wrapper'];
  expect(await changeTo(here, 'one-dot', ...words)).toMatchObject(ONE_DOT);
});

slowTest('a plain run with kept outputs compares dots in the same way', async () => {
  const { run } = project(FILES);
  const runWith = async (overlay, ...flags) =>
    (await run([...PLAIN, '--digests', 'digests', '--overlay', overlay, ...flags])).cases.a.change;
  await runWith('old', '-u', '--keep-outputs');
  expect(await runWith('one-dot')).toMatchObject(ONE_DOT);
  expect(await runWith('rewritten')).toMatchObject({ verdict: 'rendering', exact: true });
});
