import { expect, test } from 'vitest';
import { DOCUMENT, driver, ENOUGH, PLAIN } from '../support/printers.js';
import { project, slowTest } from '../support/project.js';

const STACK = 'debian:bookworm';
const BUILDS = ['--before-overlay', 'old', '--overlay', 'new'];
const pjl = (dpi) =>
  String.raw`printf '\033%%-12345X@PJL\r\n@PJL SET RESOLUTION=${dpi}\r\n@PJL ENTER LANGUAGE=PDF\r\n'; cat "$TMPDIR/input"`;
const build = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [path.replace(/^overlay/, folder), text]));
const FILES = {
  ...DOCUMENT,
  ...build('old', { ...driver('dpi', pjl(600)), ...driver('same', ENOUGH) }),
  ...build('new', { ...driver('dpi', pjl(1200)), ...driver('same', ENOUGH) }),
  'control/core_test.toml': 'path_ppds = "ppds"\npath_docs = "docs"\n',
  'spare/usr/local/x': 'never read',
};
const CHANGED = { status: 'failed', change: { verdict: 'settings', stage: 'to-dpi' } };
const RERUN = `compare ${STACK} ${STACK} --before-overlay old`;

slowTest('two builds are compared on the default stack, also from the cache', async () => {
  // Pages must not be drawn with this Ghostscript.
  const here = project({ ...FILES, 'old/usr/bin/gs': '#!/bin/sh\nexit 1\n' });
  const first = await here.withResults(['compare', ...BUILDS]);
  expect(first).toMatchObject({
    exitCode: 1,
    cases: { dpi: CHANGED, same: { status: 'passed' } },
    results: { before: { overlays: [here.path('old')] }, stack: { overlays: [here.path('new')] }, warnings: [] },
    output: expect.stringContaining(RERUN),
  });
  const again = await here.withResults(['compare', STACK, 'core_test', ...BUILDS, '--before-overlay', 'spare']);
  expect(again.cases).toMatchObject({ dpi: CHANGED, same: { cached: true } });
  expect(again.results.warnings).toMatchObject([{ message: expect.stringMatching(/^On the side before: .*spare\./) }]);
});

slowTest('merged shards keep the overlays of the side before', async () => {
  const { start, withResults } = project(FILES);
  const words = ['compare', STACK, ...PLAIN, ...BUILDS, '--before-overlay', 'spare'];
  for (const index of [1, 2]) await start([...words, '--shard', `${index}/2`, '--json', `${index}.json`]);
  expect(await withResults(['merge', '1.json', '2.json'])).toMatchObject({
    cases: { dpi: CHANGED },
    results: { warnings: [{ message: expect.stringMatching(/^On the side before: .*spare\./) }] },
    output: expect.stringContaining(`${RERUN} --before-overlay spare`),
  });
});

test('arguments that name nothing to compare, or could mean two things, are refused', async () => {
  const { start, write } = project(FILES);
  expect((await start(['compare', 'core_test', ...BUILDS, '--list'])).stdout).toContain('dpi.ppd');
  expect(await start(['compare', STACK])).toMatchObject({ exitCode: 2, all: expect.stringContaining('nothing to') });
  write({ 'core_test/usr/x': '' });
  const ambiguous = await start(['compare', STACK, 'core_test', ...BUILDS]);
  expect(ambiguous).toMatchObject({ exitCode: 2, all: expect.stringContaining('Give all three') });
});
