import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { DOCUMENT, driver, ENOUGH, OVERLAID, PLAIN, ppd } from '../support/printers.js';
import { MAIN, project, TEXT_PDF } from '../support/project.js';
import { watchProcess } from '../support/waiting.js';

test("a suite's clusters name PPDs of the stack's own drivers, of every kind", async () => {
  const names = [
    'sample-generic',
    'dymo-lm400',
    'okidata-C900PS',
    'gutenprint-pcl-g_4',
    'sample-withdrawn',
    'sample-zebra',
  ];
  const { run } = project({
    'docs-pdf/text.pdf': readFileSync(TEXT_PDF),
    'clusters/large_clusters.txt': names.map((name) => `${name}.ppd.gz\tother.ppd.gz\n`).join(''),
    'do_not_test.txt': 'sample-zebra.ppd.gz\n',
  });
  const { results } = await run(['core_test']);
  expect(results.cases.map(({ ppd, status, reason }) => [ppd, reason ?? status])).toEqual([
    ['dymo-lm400.ppd.gz', 'passed'],
    ['gutenprint-pcl-g_4.ppd.gz', 'passed'],
    ['okidata-C900PS.ppd.gz', 'passed'],
    ['sample-generic.ppd.gz', 'passed'],
    ['sample-withdrawn.ppd.gz', 'invalid-ppd'],
    ['sample-zebra.ppd.gz', 'skipped'],
  ]);
});

test('--ppds takes a file, a folder and a tar.xz, with one digest for one PPD', async () => {
  const { run, path } = project({
    ...DOCUMENT,
    'one.ppd': ppd(),
    'folder/deep/TWO.PPD': ppd(),
    'set/three.ppd.gz': gzipSync(ppd()),
  });
  await execa('tar', ['-cJf', 'set.tar.xz', 'set'], { cwd: path() });
  const { results } = await run(['--docs', 'docs', '--ppds', 'one.ppd', '--ppds', 'folder', '--ppds', 'set.tar.xz']);
  expect(results.cases.map(({ ppd, status }) => `${ppd} ${status}`)).toEqual([
    'TWO.PPD passed',
    'one.ppd passed',
    'three.ppd.gz passed',
  ]);
  expect(new Set(results.cases.map(({ digest }) => digest)).size).toBe(1);
});

test('the bundled core lists its cases on all three documents', async () => {
  const { stdout } = await project().start(['run', 'core_test', '--list', '--grep', 'sample-laserjet']);
  expect(stdout.split('\n')).toEqual(
    ['form', 'graphics', 'text'].map((name) => `sample-laserjet.ppd.gz › ${name}.pdf`),
  );
});

test('the summary groups failures by cause, and its rerun command runs just that case', async () => {
  const broken = 'echo "ERROR: no ink table" >&2; exit 1';
  const { run, path } = project({
    ...DOCUMENT,
    ...driver('a', broken),
    "ppds/it's (b).ppd": driver('a', broken)['ppds/a.ppd'],
  });
  const { output } = await run(OVERLAID);
  expect(output).toContain('filter-failed × 2: to-a stopped with status 1: no ink table');
  const rerun = /rerun: ppdproof (.*\(b.*)/.exec(output)[1];
  const again = await execa('sh', ['-c', `node ${MAIN} ${rerun}`], { cwd: path(), reject: false });
  expect(again.stdout).toContain("[1/1] ✗ it's (b).ppd › text.pdf");
});

test('a terminal gets a progress bar with the time left', async () => {
  const { path } = project({ ...DOCUMENT, ...driver('a', ENOUGH), ...driver('b', 'sleep infinity') });
  const command = `stty cols 120; exec node ${MAIN} run ${OVERLAID.join(' ')} -j 1`;
  const terminal = execa('script', ['-qec', command, '/dev/null'], {
    cwd: path(),
    env: { CI: '', TERM: 'xterm' },
    all: true,
    reject: false,
  });
  await watchProcess(terminal).waitForOutput(/█+░+ 1\/2 done · [\d.]+ s left · 0 queued · 1 printing: b.ppd/);
  terminal.stdin.write('\x03');
  expect((await terminal).exitCode).toBe(130);
});

test.for([
  [[...PLAIN, '--grep', 'nothing'], /matches none of the 1 cases/],
  [[...PLAIN, '--grep', '('], /--grep: Invalid regular expression/],
  [[...PLAIN, '--digests', 'typo'], /no digests folder .*typo/],
  [[...PLAIN, '-u'], /nowhere to record/],
  [[...PLAIN, '-j', '0'], /whole number/],
  [[...PLAIN, '-o', '=open'], /has no name/],
  [[...PLAIN, '--stack', 'debian:12'], /no stack debian:12/],
  [[...PLAIN, '--overlay', 'typo'], /Cannot use the overlay .*typo/],
  [[...PLAIN, '--stack', 'docs'], /has no cupsd/],
  [[...PLAIN, '--runtime', 'none', '--stack', 'debian:bookworm'], /Add --stack host/],
  [['--suite', 'suite', 'b_test'], /no digests folder .*typo/],
  [[...PLAIN, '-u', '--digests', 'same', '--outputs', 'same'], /would replace the digests/],
  [['--ppds', 'docs'], /holds no .ppd/],
  [['--ppds', 'ppds', '--docs', 'ppds'], /holds no PDF/],
  [['no_test'], /no control no_test. Choose one of: .*core_test/],
  [['--suite', 'suite', 'a_test'], /a_test.toml:2: path_digest is not a known key/],
])('run %j cannot be done, and says why', async ([words, message]) => {
  const { run } = project({
    ...DOCUMENT,
    'ppds/a.ppd': ppd(),
    'suite/control/b_test.toml': 'path_digests = "typo"',
    'suite/control/a_test.toml': '# A slip\npath_digest = "d"\n',
  });
  expect(await run(words)).toMatchObject({ exitCode: 2, output: expect.stringMatching(message) });
});
