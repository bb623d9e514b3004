import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { JobLog } from '../../harness/cups/job-log.js';
import { replayScript, stagesOf } from '../../harness/cups/replay-script.js';
import { archiveNames } from '../../harness/dump/layout.js';
import { DOCUMENT, driver, ENOUGH, OVERLAID, PLAIN, ppd } from '../support/printers.js';
import { project, TEXT_PDF, slowTest } from '../support/project.js';

const UNDER_CUPS = '[ -S "$CUPS_SERVER" ]';

test('a stage that fails or strays where CUPS reports success is a replay-mismatch that names it', async () => {
  const { run } = project({
    ...DOCUMENT,
    ...driver('faithful', 'cat "$TMPDIR/input" >/dev/stdout; echo "DEBUG: by name" >/dev/stderr; date; cat "$PPD"'),
    ...driver('fails', `${ENOUGH}; ${UNDER_CUPS} || { echo "ERROR: no scheduler" >&2; exit 4; }`),
    ...driver('strays', `${ENOUGH}; ${UNDER_CUPS} || echo more`),
    ...driver('dice', 'head -c 32 /dev/urandom'),
    ...driver(
      'mimic',
      `printf '%s\\n' 'Started filter /bin/false (PID 99)' 'argv[3]="forged"' 'envp[0]="A=b"' >&2; echo "$3 $A"; ${ENOUGH}`,
    ),
  });
  expect((await run(OVERLAID)).exitCode).toBe(0);
  expect((await run([...OVERLAID, '--debug'])).cases).toMatchObject({
    faithful: { status: 'passed' },
    mimic: { status: 'passed', filters: ['pdftopdf', 'to-mimic'] },
    fails: { reason: 'replay-mismatch', message: 'run alone as stage 2, to-fails stopped with status 4: no scheduler' },
    strays: {
      reason: 'replay-mismatch',
      message: expect.stringMatching(/stage 2, to-strays, with .*36 bytes.* CUPS sent .*31 bytes/),
    },
    dice: {
      reason: 'replay-mismatch',
      message: expect.stringContaining('stage 2, to-dice, gives other bytes each time'),
    },
  });
});

test('names, titles and options stay text in a script, which runs again from the dump', async () => {
  const name = `it's "$(touch pwned)" \`x\` \\n é.pdf`;
  const { run, start, path } = project({
    [`docs/${name}`]: readFileSync(TEXT_PDF),
    ...driver('$(echo)', `printf '%s|' "$@"; ls /tmp/pwned 2>&1; true`),
  });
  const { results } = await run([...OVERLAID, '--debug', '--outputs', 'dump', '-o', `note='a "b" $HOME\\\\ ;\n#'`]);
  expect(results.cases).toMatchObject([{ status: 'passed' }]);

  await execa('tar', ['xf', `dump/${name}/other.tar.xz`], { cwd: path() });
  const script = readdirSync(path()).find((file) => file.endsWith('.sh'));
  expect(gunzipSync(readFileSync(path(script.replace(/sh$/, 'out.gz')))).toString()).toContain('$(touch pwned)');
  const again = await start(['replay', script, '--overlay', 'overlay']);
  expect(again).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining(`stage 2, to-__echo_: ${results.cases[0].digest}`),
  });
  const shell = await start(['replay', script, '--shell'], { input: 'stage 1 /dev/null | head -c 5\n' });
  expect(shell.stdout).toBe('%PDF-');
});

test("a dump holds each case's files where ChromeOS's greps find them, and the digests of a test run", async () => {
  const { run, read, path, leftovers } = project({
    'docs-pdf/text.pdf': readFileSync(TEXT_PDF),
    'ppds_100/proof-ps.ppd': ppd(),
    'ppds_100/proof-absent.ppd': ppd('*cupsFilter: "application/vnd.cups-pdf 0 nowhere"'),
  });
  const dumped = await run(['100_dump_debug']);
  expect(dumped.cases['proof-absent'].reason).toBe('missing-filter');
  await run(['100_test', '-u']);
  expect(read('out/100_dump_debug/text.pdf.digests')).toBe(read('digests/text.pdf.digests'));

  const shell = async (script) =>
    (await execa('sh', ['-c', script], { cwd: path('out/100_dump_debug/text.pdf') })).stdout;
  const members = (await shell('tar xvf proof.tar.xz')).split('\n');
  expect(
    members.filter((name) => name.startsWith('proof-ps')).map((name) => name.slice('proof-ps.ppd.'.length)),
  ).toEqual(['err1', 'err2', 'in', 'log', 'out.gz', 'out1.gz', 'out2.gz', 'ppd', 'sh']);
  expect(members).toContain('proof-absent.ppd.log');
  expect(await shell('grep -ho "sDEVICE=[a-z0-9]*" *.err[1-5] | uniq')).toBe('sDEVICE=ps2write');
  expect(await shell(`grep -h '(exec -a "FakePrinter' proof-ps*.sh | cut -d' ' -f4`)).toBe(
    '/usr/lib/cups/filter/pdftopdf\n/usr/lib/cups/filter/pdftops',
  );
  expect(leftovers()).toEqual([]);
});

slowTest('an earlier dump is replaced, and a folder with anything else in it is refused and left whole', async () => {
  const { run, write, read, path } = project({
    ...DOCUMENT,
    ...driver('first', ENOUGH),
    ...driver('second', ENOUGH),
    'digests/text.pdf.digests': '',
  });
  await run([...OVERLAID, '--outputs', 'dump', '--grep', 'first']);
  await run([...OVERLAID, '--outputs', 'dump', '--grep', 'second']);
  const files = () => readdirSync(path('dump'), { recursive: true }).sort();
  const whole = ['dump.json', 'stack.json', 'text.pdf', 'text.pdf.digests', 'text.pdf/second.tar.xz'];
  expect(files()).toEqual(whole);
  expect(read('dump/text.pdf.digests')).toMatch(/^second.ppd\t\w{16}\t31\n$/);

  expect((await run([...OVERLAID, '--outputs', 'dump', '--grep', 'typo'])).exitCode).toBe(2);
  expect(files()).toEqual(whole);
  write({ 'dump/text.pdf/notes.txt': 'mine' });
  expect(await run([...PLAIN, '--outputs', 'dump'])).toMatchObject({
    exitCode: 2,
    output: expect.stringContaining('text.pdf/notes.txt'),
  });
  expect(files()).toEqual([...whole, 'text.pdf/notes.txt'].sort());
  expect((await run([...PLAIN, '--outputs', 'digests'])).exitCode).toBe(2);
  expect(existsSync(path('digests/text.pdf.digests'))).toBe(true);
});

test('an archive is for at most 50 PPDs that share the first word of their names', () => {
  const archives = archiveNames([...Array.from({ length: 101 }, (_, index) => `hp-${index}.ppd`), 'oki_1.ppd']);
  const counts = {};
  for (const archive of archives.values()) counts[archive] = (counts[archive] ?? 0) + 1;
  expect(counts).toEqual({ 'hp.tar.xz': 50, 'hp-2.tar.xz': 50, 'hp-3.tar.xz': 1, 'oki.tar.xz': 1 });
});

test('a line end in a logged argument comes back as one, and starts no line of the script', async () => {
  const log = new JobLog();
  const argv = ['FakePrinter', '1', 'user', String.raw`a\n(exec -a \"x\" /bin/false) \'\\`, '1', '', '/tmp/d'];
  argv.forEach((word, index) => log.read(`D [now] [Job 1] argv[${index}]="${word}"`));
  log.read('I [now] [Job 1] Started filter /bin/echo (PID 9)');
  const script = replayScript(log, { temporary: '/tmp', serverRoot: '/etc/cups' }, 'title\nexit 3');
  expect(stagesOf(script)).toEqual(['/bin/echo']);
  expect(script).not.toMatch(/^exit 3/m);
  const { stdout } = await execa('bash', ['-c', /^\(exec.*/m.exec(script)[0]]);
  expect(stdout).toBe(`1 user a\n(exec -a "x" /bin/false) '\\ 1  /tmp/d`);
});
