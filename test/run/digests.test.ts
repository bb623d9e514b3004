import { expect, test } from 'vitest';
import { DOCUMENT, driver, ENOUGH, OVERLAID, ppd } from '../support/printers.js';
import { project, slowTest } from '../support/project.js';

const VERIFY = [...OVERLAID, '--digests', 'digests'];
const pjl = (dpi) =>
  `printf '\\033%%-12345X@PJL JOB\\r\\n@PJL SET RESOLUTION=${dpi}\\r\\n@PJL ENTER LANGUAGE=PDF\\r\\n'; cat "$TMPDIR/input"`;

test('one changed @PJL SET value is a digest-mismatch, until it is recorded', async () => {
  const { run, write, read } = project({ ...DOCUMENT, ...driver('laser', pjl(600)), ...driver('other', ENOUGH) });
  const recorded = await run([...VERIFY, '-u']);
  const { laser, other } = recorded.cases;
  expect(recorded.output).toContain('2 added, 0 changed, 0 removed');
  expect(read('digests/text.pdf.digests')).toBe(
    `laser.ppd\t${laser.digest}\t${laser.size}\nother.ppd\t${other.digest}\t31\n`,
  );
  expect(await run(VERIFY)).toMatchObject({ exitCode: 0, cases: { laser: { verified: true } } });

  write(driver('laser', pjl(300)));
  const changed = await run(VERIFY);
  expect(changed.exitCode).toBe(1);
  expect(changed.cases.laser).toMatchObject({ reason: 'digest-mismatch', expected: laser.digest, size: laser.size });
  expect(changed.cases.other.status).toBe('passed');

  const again = await run([...VERIFY, '--last-failed', '-u']);
  expect(Object.keys(again.cases)).toEqual(['laser']);
  expect(again.output).toContain('0 added, 1 changed, 0 removed');
  expect(read('digests/text.pdf.digests')).toContain(`other.ppd\t${other.digest}`);
  expect(await run([...VERIFY, '--last-failed'])).toMatchObject({ exitCode: 0, results: { cases: [] } });
});

slowTest(
  'an output that varies is unstable and gets no row, unless --repeat 1 waives that or it is on the denylist',
  async () => {
    const { run, write, read } = project({
      ...DOCUMENT,
      ...driver('dice', 'head -c 32 /dev/urandom'),
      ...driver('good', ENOUGH),
    });
    expect((await run([...VERIFY, '-u'])).cases.dice.reason).toBe('unstable');
    expect(read('digests/text.pdf.digests')).not.toContain('dice');
    expect((await run([...OVERLAID, '--repeat', '2'])).cases.dice.reason).toBe('unstable');
    expect((await run([...VERIFY, '-u', '--repeat', '1'])).exitCode).toBe(0);
    expect((await run(VERIFY)).cases.dice.reason).toBe('digest-mismatch');
    write({
      'digests/text.pdf.digests': '',
      'digests/known_failures.toml': '[[failure]]\ncause = "Dice"\nreason = "unstable"\nppds = ["*"]',
    });
    expect((await run(VERIFY)).cases).toMatchObject({
      dice: { status: 'known-failure' },
      good: { reason: 'unexpected-pass' },
    });
    write({ 'digests/known_failures.toml': '', 'digests/denylist.txt': 'dice.ppd\n' });
    expect((await run([...VERIFY, '--repeat', '2'])).cases.dice).toMatchObject({ status: 'passed', verified: false });
  },
);

test('a case that fails during an update keeps its row', async () => {
  const rows = 'bad.ppd\t0123456789abcdef\t99\n';
  const { run, read } = project({ ...DOCUMENT, ...driver('bad', 'exit 1'), 'digests/text.pdf.digests': rows });
  expect((await run([...VERIFY, '-u'])).exitCode).toBe(1);
  expect(read('digests/text.pdf.digests')).toBe(rows);
});

slowTest('--strict fails on missing and obsolete rows, and with -u fixes both', async () => {
  const { run, write, read } = project({ ...DOCUMENT, ...driver('a', ENOUGH), 'digests/denylist.txt': '' });
  expect((await run(VERIFY)).exitCode).toBe(0);
  expect((await run([...VERIFY, '--strict'])).cases.a).toMatchObject({
    status: 'failed',
    message: expect.stringContaining('no digest'),
  });
  await run([...VERIFY, '-u']);
  const rows = read('digests/text.pdf.digests');
  write({ 'digests/text.pdf.digests': `${rows}gone.ppd\t0123456789abcdef\n` });
  const strict = await run([...VERIFY, '--strict']);
  expect(strict).toMatchObject({
    exitCode: 1,
    results: { obsolete: [{ ppd: 'gone.ppd' }] },
    cases: { a: { status: 'passed' } },
  });
  expect((await run([...VERIFY, '--strict', '-u'])).exitCode).toBe(0);
  expect(read('digests/text.pdf.digests')).toBe(rows);
});

slowTest('job options reach the filters, and have rows of their own', async () => {
  const { run, read } = project({
    ...DOCUMENT,
    ...driver('a', `[[ $5 == *"note=it\\\\'s\\\\ #1"* || $5 != *note* ]] && echo "$4 $5"`),
  });
  const options = ['-o', 'PageSize=A5 fit-to-page', '-o', `note="it's #1"`];
  const plain = (await run([...VERIFY, '-u'])).cases.a;
  const special = (await run([...VERIFY, '-u', ...options])).cases.a;
  expect(special).toMatchObject({ status: 'passed', options: { PageSize: 'A5', 'fit-to-page': 'true' } });
  expect(special.digest).not.toBe(plain.digest);
  expect(read('digests/text.pdf.digests')).toBe(`a.ppd\t${plain.digest}\t${plain.size}\n`);
  expect((await run([...VERIFY, ...options])).cases.a).toMatchObject({ status: 'passed', verified: true });
});

slowTest(
  'packages that differ from the recording are named first, for as long as a row of that recording is left',
  async () => {
    const { run, write, read } = project({ ...DOCUMENT, ...driver('a', ENOUGH), ...driver('b', ENOUGH) });
    const { ghostscript } = (await run([...VERIFY, '-u'])).results.stack.packages;
    const stored = JSON.parse(read('digests/stack.json'));
    expect(stored).toMatchObject({ version: 1, scheme: 3, stack: 'debian:bookworm', packages: { ghostscript } });
    write({
      'digests/stack.json': JSON.stringify({ ...stored, packages: { ...stored.packages, ghostscript: '9.53' } }),
    });
    const [opening] = (await run([...VERIFY, '-u', '--grep', '^a'])).output.split('Running 1 case');
    expect(opening).toContain(`were recorded on:\n  ghostscript 9.53 → ${ghostscript}\n`);
    expect((await run([...VERIFY, '--grep', '^a'])).results.packageChanges).toEqual([]);
    expect((await run([...VERIFY, '-u', '--grep', '^b'])).results.packageChanges).toHaveLength(1);
    expect(JSON.parse(read('digests/stack.json'))).toEqual(stored);

    write({ 'digests/stack.json': JSON.stringify({ ...stored, scheme: 99 }) });
    expect(await run(VERIFY)).toMatchObject({ exitCode: 2, output: expect.stringContaining('Upgrade ppdproof') });
  },
);

test('a known failure is one only while it fails in the known way', async () => {
  const { run } = project({
    ...DOCUMENT,
    ...driver('still', 'echo "ERROR: no table" >&2; exit 1'),
    ...driver('otherwise', 'echo "ERROR: something new" >&2; exit 1'),
    ...driver('mended', ENOUGH),
    'digests/known_failures.toml': `[[failure]]
cause = "The table is not packaged"
reason = "filter-failed"
message = "no table"
ppds = ["still.ppd", "otherwise.ppd", "mended.ppd"]`,
  });
  expect((await run(VERIFY)).cases).toMatchObject({
    still: { status: 'known-failure', reason: 'filter-failed', message: expect.stringContaining('not packaged') },
    otherwise: { status: 'failed', reason: 'filter-failed' },
    mended: { status: 'failed', reason: 'unexpected-pass' },
  });
  expect((await run([...VERIFY, '--grep', 'still', '--strict'])).exitCode).toBe(0);
});

test('all that a filter can see of its job is the same in any time zone, locale, folder and order', async () => {
  const files = {
    ...DOCUMENT,
    'ppds/postscript.ppd': ppd(),
    ...driver(
      'nosy',
      `echo "$0" "$@"; env | grep -v ^FAKETIME_SHARED= | sort; date +%s.%N%Z; id; uname -n; pwd; umask; cat "$TMPDIR/input"`,
    ),
  };
  const first = await project(files).run([...OVERLAID, '-j', '1']);
  const env = {
    TZ: 'Asia/Tokyo',
    LANG: 'de_DE.UTF-8',
    LC_ALL: 'de_DE.UTF-8',
    USER: 'other',
    CUPS_SERVER: '/nowhere',
    PAPERSIZE: 'legal',
  };
  const second = await project({ ...files, ...driver('another', ENOUGH) }).run([...OVERLAID, '-j', '3'], { env });
  for (const name of ['nosy', 'postscript']) {
    expect(first.cases[name].status).toBe('passed');
    expect(second.cases[name].digest).toBe(first.cases[name].digest);
  }
});

test('a filter is scheduled as a batch job, in its replay too', async () => {
  const { run } = project({ ...DOCUMENT, ...driver('batch', `chrt -p $$ | grep -o 'scheduling policy: SCHED_BATCH'`) });
  expect((await run([...OVERLAID, '--debug'])).cases.batch).toMatchObject({ status: 'passed' });
});

test('a filter can sleep while its clock stands still', async () => {
  const python = `import time
began = time.monotonic()
time.sleep(0.05)
assert time.monotonic() - began >= 0.05 and time.time() == 1704164645`;
  const { run } = project({ ...DOCUMENT, ...driver('sleeper', `sleep 0.05 && python3 -c '${python}' && ${ENOUGH}`) });
  expect((await run([...OVERLAID, '--debug'])).cases.sleeper).toMatchObject({ status: 'passed' });
});

test('an intermittent failure that occurs every time is a failure', async () => {
  const { run } = project({
    ...DOCUMENT,
    ...driver('racy', 'kill -SEGV $$'),
    'digests/known_failures.toml':
      '[[failure]]\ncause = "A race"\nreason = "filter-failed"\nintermittent = true\nppds = ["ra*"]',
  });
  expect((await run(VERIFY)).cases.racy).toMatchObject({ status: 'failed', reason: 'filter-failed' });
});

test('while the cache is filled, a known crash counts even if a wrapper hides it', async () => {
  const { run } = project({
    ...DOCUMENT,
    ...driver('wrapper', `${ENOUGH}; perl -e 'kill SEGV => $$'; true`),
    ...driver('other', `${ENOUGH}; perl -e 'kill ABRT => $$'; true`),
    'digests/known_failures.toml':
      '[[failure]]\ncause = "A race"\nreason = "filter-failed"\nmessage = "perl was killed by signal 11"\nintermittent = true\nppds = ["*"]',
  });
  expect((await run(VERIFY)).cases).toMatchObject({
    wrapper: { reason: 'filter-failed', message: 'perl was killed by signal 11 (SIGSEGV), 5 times in a row' },
    other: { status: 'passed' },
  });
});

test("-u --strict removes an option row that no case has, and spares the rows of the suite's other PPDs", async () => {
  const row = (name, options = '') => `${name}.ppd\t0123456789abcdef\t99${options}\n`;
  const { run, read } = project({
    'docs-pdf/text.pdf': DOCUMENT['docs/text.pdf'],
    ...driver('a', ENOUGH),
    ...driver('b', ENOUGH),
    'control/a_test.toml': 'path_ppds = "ppds"\noption_cases = ["kept=1"]',
    'digests/text.pdf.digests': row('b'),
    'digests/options/text.pdf.digests': row('b', '\tgone=1') + row('b', '\tkept=1'),
  });
  await run(['--ppds', 'ppds/a.ppd', '--overlay', 'overlay', '--digests', 'digests', '-u', '--strict']);
  expect(read('digests/text.pdf.digests')).toContain(row('b'));
  expect(read('digests/options/text.pdf.digests')).toBe(row('b', '\tkept=1'));
});
