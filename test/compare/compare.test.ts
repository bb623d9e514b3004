import { chmodSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DOCUMENT, driver, ENOUGH, OVERLAID, PLAIN, ppd } from '../support/printers.js';
import { project, slowTest } from '../support/project.js';

const STACK = 'debian:bookworm';
const FILTERS = 'overlay/usr/lib/cups/filter';
const LASER = ['--ppds', 'installed:sample-laserjet*', '--docs', 'docs'];
const rootOf = async ({ start }) => JSON.parse((await start(['stack', 'show', '--json'])).stdout).root;

/** Lays a script over one of the stack's filters; it calls the real one as `real`. */
async function plant(here, filter, script) {
  here.write({
    [`${FILTERS}/${filter}.real`]: readFileSync(`${await rootOf(here)}/usr/lib/cups/filter/${filter}`),
    [`${FILTERS}/${filter}`]: `#!/bin/bash\nreal() { (exec -a FakePrinter /usr/lib/cups/filter/${filter}.real "$@"); }\n${script}\n`,
  });
  chmodSync(here.path(`${FILTERS}/${filter}.real`), 0o755);
}

const compare = (here, words, before = STACK, after = STACK) => here.withResults(['compare', before, after, ...words]);

test.for([
  ['first', 'pdftopdf', 'real "$1" "$2" "$3" "$4" "$5 mirror" "$6"', 'content', /mirror/],
  [
    'middle',
    'gstoraster',
    'cat >"$TMPDIR/in"; real "$@" <"$TMPDIR/in" >"$TMPDIR/r"; cat "$TMPDIR/r"; tail -c +5 "$TMPDIR/r"',
    'content',
    /1 page → 2/,
  ],
  ['last', 'rastertohp', String.raw`real "$@" | sed 's/\x1b&l2A/\x1b\&l1S&/'`, 'settings', /ESC &l#S/],
])('a change planted in the %s filter gets its stage and verdict', async ([, stage, script, verdict, words]) => {
  const here = project(DOCUMENT);
  await plant(here, stage, script);
  const { exitCode, results } = await compare(here, [...LASER, '--overlay', 'overlay']);
  expect(results.cases).toMatchObject([
    { status: 'failed', change: { verdict, stage }, message: expect.stringMatching(words) },
  ]);
  expect(exitCode).toBe(1);
});

const wrapped = (line, payload = 'cat "$TMPDIR/input"') =>
  String.raw`printf '\033%%-12345X@PJL\r\n${line}\r\n'; ${payload}`;
const PDF = String.raw`\r\n@PJL ENTER LANGUAGE=PDF`;

slowTest('two dumps, or a dump and a stack, give each verdict, grouped by cause with the worst first', async () => {
  const here = project({
    ...DOCUMENT,
    ...driver('same', ENOUGH),
    ...driver('version', wrapped('@PJL COMMENT driver version 1.0', ENOUGH)),
    ...driver('dpi', wrapped(`@PJL SET RESOLUTION=600${PDF}`)),
    ...driver('opaque', ENOUGH),
    ...driver('mended', 'exit 1'),
    ...driver('breaks', ENOUGH),
    ...driver('never', 'exit 1'),
  });
  await here.run([...OVERLAID, '--debug', '--outputs', 'old']);
  here.write({
    ...driver('version', wrapped('@PJL COMMENT driver version 1.1', ENOUGH)),
    ...driver('dpi', wrapped(`@PJL SET RESOLUTION=1200${PDF}`)),
    ...driver('opaque', `${ENOUGH}; echo more`),
    ...driver('mended', ENOUGH),
    ...driver('breaks', 'echo "ERROR: no table" >&2; exit 1'),
  });
  await here.run([...OVERLAID, '--debug', '--outputs', 'new']);

  for (const { cases, output, exitCode } of [
    await compare(here, [], 'old', 'new'),
    await compare(here, ['--overlay', 'overlay'], 'old'),
  ]) {
    expect(cases).toMatchObject({
      same: { status: 'passed', change: { verdict: 'identical' } },
      version: { status: 'passed', change: { verdict: 'metadata', stage: 'to-version' } },
      dpi: { change: { verdict: 'settings', stage: 'to-dpi', words: ['`@PJL SET RESOLUTION` 600 → 1200'] } },
      opaque: { status: 'failed', change: { verdict: 'unknown', stage: 'to-opaque' } },
      mended: { status: 'passed', change: { verdict: 'fixed' } },
      breaks: { reason: 'filter-failed', change: { verdict: 'broken', stage: 'to-breaks' } },
      never: { status: 'skipped', message: expect.stringContaining('fails on both sides') },
    });
    expect(output.match(/^\w+(?= × )/gm)).toEqual(['broken', 'fixed', 'settings', 'unknown', 'metadata']);
    expect(exitCode).toBe(1);
  }
  expect((await compare(here, ['--grep', 'same|version|mended'], 'old', 'new')).exitCode).toBe(0);
  here.write(driver('later', ENOUGH));
  expect((await compare(here, [...PLAIN, '--grep', 'later'], 'old', 'new')).cases.later.message).toContain(
    'lacks this case',
  );
  expect(here.leftovers()).toEqual([]);
});

slowTest('an earlier stage clears undecodable output only while the later filter is unchanged', async () => {
  const here = project({ ...DOCUMENT, ...driver('secret', 'sha512sum <"$TMPDIR/input"') });
  await here.run([...OVERLAID, '--debug', '--outputs', 'old']);
  await plant(here, 'pdftopdf', `real "$@" | sed '3s/^%.*/&./;s/Producer (./Producer (x/'`);
  const cleared = (await compare(here, ['--overlay', 'overlay'], 'old')).cases.secret;
  expect(cleared).toMatchObject({ status: 'passed', change: { stage: 'pdftopdf', judgedBy: 'pdftopdf' } });

  here.write(driver('secret', 'sha384sum <"$TMPDIR/input"'));
  const { change } = (await compare(here, ['--overlay', 'overlay'], 'old')).cases.secret;
  expect(change).toMatchObject({ verdict: 'unknown', stage: 'to-secret' });
  expect(change.words.at(-1)).toContain('to-secret itself changed');
});

slowTest(
  'a changed PPD is blamed, and not the filter that obeys it; a mismatch points to that comparison',
  async () => {
    const jcl = (dpi) =>
      ppd(
        `*JCLBegin: "<1B>%-12345X@PJL JOB<0A>@PJL SET RESOLUTION=${dpi}<0A>"`,
        '*JCLToPSInterpreter: "@PJL ENTER LANGUAGE = POSTSCRIPT <0A>"',
        '*JCLEnd: "<1B>%-12345X"',
      );
    const file = 'overlay/usr/share/ppd/proof/a.ppd';
    const here = project({ ...DOCUMENT, [file]: jcl(600) });
    const words = ['--ppds', 'installed:proof-*', '--docs', 'docs', '--overlay', 'overlay'];
    await here.run([...words, '--debug', '--outputs', 'old', '-u', '--digests', 'digests']);
    here.write({ [file]: jcl(1200) });
    const { results } = await compare(here, ['--overlay', 'overlay', '--html', 'report'], 'old');
    expect(results.cases).toMatchObject([{ change: { verdict: 'settings', stage: 'PPD' } }]);
    expect(here.read('report/index.html')).toContain('<html');
  },
);

slowTest('a case that never printed in a dump is broken, and one that fails everywhere compares nothing', async () => {
  const here = project({ ...DOCUMENT, 'ppds/a.ppd': ppd(), 'overlay/usr/lib/cups/filter/pdftops': 'not a program' });
  await here.run([...OVERLAID, '--outputs', 'dump']);
  expect((await compare(here, [], STACK, 'dump')).cases.a.change.verdict).toBe('broken');
  expect(await compare(here, [], 'dump', 'dump')).toMatchObject({
    exitCode: 2,
    output: expect.stringContaining('nothing was compared'),
  });
  expect(Object.keys((await here.run([...OVERLAID, '--last-failed'])).cases)).toEqual(['a']);
});

slowTest('outputs that a known fault cuts short every time are not identical, but fail on both sides', async () => {
  const here = project({
    ...DOCUMENT,
    'digests/known_failures.toml':
      '[[failure]]\ncause = "x"\nreason = "empty-output"\nintermittent = true\nsmaller_than = 99999999\nppds = ["*"]\n',
  });
  const { exitCode, output } = await compare(here, [...LASER, '--digests', 'digests']);
  expect([exitCode, output]).toEqual([2, expect.stringContaining('Every case fails on both sides')]);
});
