import { existsSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DOCUMENT, driver, ENOUGH, OVERLAID, PLAIN, ppd } from '../support/printers.js';
import { project, slowTest } from '../support/project.js';

const DUPLEX = `*OpenUI *Duplex: PickOne
*DefaultDuplex: None
*Duplex None: ""
*Duplex DuplexNoTumble: ""
*Duplex DuplexTumble: ""
*CloseUI: *Duplex`;
const DESK = { ...DOCUMENT, 'ppds/desk.ppd': ppd('*cupsFilter: "application/vnd.cups-pdf 0 gziptoany"', DUPLEX) };
const CONTROL = 'path_ppds = "ppds"\npath_docs = "docs"\n';
const SUITE = { ...DESK, 'control/core_test.toml': CONTROL };
const BROKEN = '#!/bin/sh\nexit 1\n';
const texts = ({ results }) => results.warnings.map(({ code, message }) => `${code}: ${message}`);

test('an overlay that is too deep is named in every report, and fails the run on request', async () => {
  const { run, read, path } = project({ ...DESK, 'staged/usr/lib/cups/filter/gziptoany': BROKEN });
  const deep = [...PLAIN, '--overlay', 'staged/usr/lib/cups/filter'];
  const warned = await run([...deep, '--junit', 'j.xml', '--markdown', 'm.md', '--html', 'html']);
  expect(warned.exitCode).toBe(0);
  expect(texts(warned)).toEqual([expect.stringMatching(/^unused-overlay: CUPS runs .*gziptoany, not .*holds usr\//)]);
  for (const text of [warned.output, read('m.md'), read('html/index.html')]) expect(text).toContain('1 warning');
  expect(read('j.xml')).toMatch(/name="warning: unused-overlay.*<skipped/);

  const failed = await run([...deep, '--fail-on-warnings', '-u', '--digests', 'digests', '--junit', 'j.xml']);
  expect(failed.exitCode).toBe(1);
  expect(failed.output).toContain('Nothing was recorded');
  expect(existsSync(path('digests'))).toBe(false);
  expect(read('j.xml')).toContain('<failure type="unused-overlay"');
});

slowTest(
  'an overlay counts as used when a case runs or reads a file of it, also from the cache or without it',
  async () => {
    const { run, withResults } = project({
      ...DOCUMENT,
      ...driver('a', `cat /usr/share/a/table; ${ENOUGH}`),
      'data/usr/share/a/table': 'read',
      'spare/usr/share/a/other': 'never read',
      'mime/usr/share/cups/mime/own.types': 'application/x-own own\n',
    });
    const words = [...OVERLAID, ...['data', 'spare', 'mime'].flatMap((name) => ['--overlay', name])];
    const spare = [expect.stringMatching(/^unused-overlay: No case read or ran a file of the overlay \S+\/spare\./)];
    expect(texts(await run(words))).toEqual(spare);
    const again = await run(words);
    expect([again.cases.a.cached, texts(again)]).toEqual([true, spare]);
    expect(texts(await run([...words, '--no-cache']))).toEqual(spare);
    expect(texts(await run([...words, '--grep', 'a']))).toEqual([]);
    expect(texts(await withResults(['compare', 'debian:bookworm', 'debian:bookworm', ...words]))).toEqual(spare);
  },
);

slowTest('only merge calls an overlay unused, when no shard has used it', async () => {
  const { start, read, withResults } = project({ ...DESK, ...driver('a', ENOUGH), 'spare/usr/share/x': 'x' });
  for (const index of [1, 2]) {
    await start(['run', ...OVERLAID, '--overlay', 'spare', '--shard', `${index}/2`, '--json', `${index}.json`]);
    expect(JSON.parse(read(`${index}.json`)).warnings).toEqual([]);
  }
  const merged = await withResults(['merge', '1.json', '2.json', '--fail-on-warnings']);
  expect([merged.exitCode, texts(merged)]).toEqual([1, [expect.stringMatching(/overlay \S+\/spare\./)]]);
});

test('an option that nothing takes is named with what was meant', async () => {
  const { run } = project({ ...SUITE, 'control/core_test.toml': `${CONTROL}option_cases = ["-o copies=2"]\n` });
  const options = ['Duplex=LongEdge', 'PageSize=A44', 'Duplx=DuplexNoTumble', 'sides=two-sided-longedge', 'media=A44'];
  expect(texts(await run(options.flatMap((option) => ['-o', option])))).toEqual(
    [
      /Duplex has no choice LongEdge, only None, DuplexNoTumble, DuplexTumble\./,
      /PageSize has no choice A44, only A4, A5\. Did you mean A4\?/,
      /has an option Duplx\. Did you mean Duplex\?/,
      /Did you mean two-sided-long-edge\?/,
      /media has no choice A44.*Did you mean A4\?/,
      /without -o\./,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test("CUPS's own options, and those that one PPD of the run takes, raise nothing", async () => {
  const { run } = project({ ...DESK, 'ppds/plain.ppd': ppd('*cupsFilter: "application/vnd.cups-pdf 0 gziptoany"') });
  const options = "duplex=duplextumble copies=2 number-up=2 media=Letter,tray-1 nocollate page-label=Bob's landscape";
  const { exitCode, results } = await run([...PLAIN, '-o', options, '--grep', 'plain', '--fail-on-warnings']);
  expect([exitCode, results.warnings]).toEqual([0, []]);
});

test('a name in a list that matches no PPD of the suite is named with its line, and * works in each', async () => {
  const failure = (names) => `[[failure]]\ncause = "x"\nreason = "invalid-ppd"\n${names}\n`;
  const { run } = project({
    ...SUITE,
    'ppds/skip-1.ppd': 'no PPD',
    'ppds/bad-1.ppd': 'no PPD',
    'other/elsewhere.ppd': ppd(),
    'control/other_test.toml': 'path_ppds = "other"\npath_docs = "docs"\n',
    'do_not_test.txt': 'skip-*\nelsewhere.ppd\ndsek.ppd\n',
    'digests/denylist.txt': 'de*.ppd\nDesk.PPD\n',
    'digests/known_failures.toml':
      failure('ppds = ["bad-*"]') + failure('ppds = ["ppds/desk.ppd"]\ndocs = ["txt.pdf"]'),
  });
  const outcome = await run(['core_test', '--strict']);
  expect(Object.values(outcome.cases).map(({ status }) => status)).toEqual(['known-failure', 'passed', 'skipped']);
  expect(texts(outcome)).toEqual(
    [
      /^unmatched-entry: .*do_not_test.txt:3: dsek.ppd matches no PPD of the suite\. Did you mean desk.ppd\?/,
      /denylist.txt:2: Desk.PPD .*Did you mean desk.ppd\?/,
      /known_failures.toml:8: ppds\/desk.ppd .*Did you mean desk.ppd\?/,
      /known_failures.toml:9: txt.pdf matches no document .*Did you mean text.pdf\?/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

slowTest('a PPD that gets another name leaves an orphaned digest, until -u --strict', async () => {
  const { run, write, path } = project({
    ...DOCUMENT,
    'control/core_test.toml': `${CONTROL}fail_on_warnings = true\n`,
    'ppds/en/l.ppd': DESK['ppds/desk.ppd'],
  });
  const recorded = await run(['-u']);
  expect(recorded.output).toContain('1 passed (1 recorded)');
  expect(recorded.output).not.toContain('unverified');
  write({ 'ppds/de/l.ppd': DESK['ppds/desk.ppd'] });
  const renamed = await run();
  expect(renamed.exitCode).toBe(1);
  expect(texts(renamed)).toEqual([
    expect.stringMatching(/^orphaned-digest: .* l\.ppd: .*l~de\.ppd, l~en\.ppd instead/),
  ]);
  expect((await run(['--no-fail-on-warnings'])).exitCode).toBe(0);
  expect((await run(['-u', '--strict'])).exitCode).toBe(0);
  expect(texts(await run(['--grep', 'l~de']))).toEqual([]);
  expect(texts(await run(['--shard', '1/2']))).toEqual([]);
  rmSync(path('ppds/de'), { recursive: true });
  expect(texts(await run(['--ppds', 'ppds', '--docs', 'docs', '--digests', 'digests']))).toHaveLength(1);
});

test('a slip on the command line or in the known failures is named with its next step', async () => {
  const { start } = project({
    ...Object.fromEntries(Object.entries(SUITE).map(([name, content]) => [`print-tests/${name}`, content])),
    'print-tests/digests/known_failures.toml':
      '[[failure]]\ncause = "x"\nreason = "timeout"\nppds = ["a"]\n\n[[failure]]\nreason = "crash"\nppds = "a"\nmesage = ""\n',
  });
  expect((await start(['run', 'print-tests'])).all).toContain('write --suite print-tests');
  const compared = await start(['compare', 'debian:bookworm', 'debian:trixie', '--stack', 'host']);
  expect([compared.exitCode, compared.all]).toEqual([2, expect.stringContaining('--stack host would not be used')]);
  const { all } = await start(['run', '--suite', 'print-tests']);
  expect(all).toMatch(/toml:6: failure 2: cause is missing/);
  expect(all).toMatch(/toml:7: failure 2: reason is "crash", but must be one of invalid-ppd/);
  expect(all).toMatch(/toml:8: failure 2: ppds must be a list/);
  expect(all).toMatch(/toml:9: failure 2: mesage is not a known key/);
});
