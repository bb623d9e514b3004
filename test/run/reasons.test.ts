import { expect, test } from 'vitest';
import { DOCUMENT, driver, ENOUGH, OVERLAID, ppd } from '../support/printers.js';
import { processesWith, project } from '../support/project.js';

/** It crashes only with the allocator that users have, which unmaps a large block when it is freed. */
const USE_AFTER_FREE = `from ctypes import *
c = CDLL(None); c.malloc.restype = c_void_p
block = c.malloc(8 << 20); c.free(c_void_p(block)); string_at(block + 5000, 8)`;

test('each way to fail has its reason and the words of the filter, and taints no other PPD', async () => {
  const { run, leftovers } = project({
    ...DOCUMENT,
    'ppds/garbage.ppd': '*PPD-Adobe: "4.3"\nThis is no statement.\n',
    'ppds/nothing.ppd': '',
    'ppds/no-pdf.ppd': ppd('*cupsFilter: "text/plain 0 texttotext"'),
    'ppds/absent.ppd': ppd('*cupsFilter: "application/vnd.cups-pdf 0 rastertonowhere"'),
    'ppds/postscript.ppd': ppd(),
    ...driver('good', ENOUGH),
    ...driver('complains', `echo "ERROR: no colour profile" >&2; ${ENOUGH}`),
    ...driver('fails', 'echo "ERROR: the toner table is corrupt" >&2; exit 3'),
    ...driver('fails-plainly', 'echo "out of widgets" >&2; exit 1'),
    ...driver('fails-late', `${ENOUGH}; exit 1`),
    ...driver('crashes', `${ENOUGH}; kill -SEGV $$`),
    ...driver('uses-freed', `${ENOUGH}; exec python3 -c "${USE_AFTER_FREE}"`),
    ...driver('killed', `${ENOUGH}; kill -KILL $$`),
    ...driver('terminated', `${ENOUGH}; kill -TERM $$`),
    ...driver('piped', `${ENOUGH}; kill -PIPE $$`),
    ...driver(
      'forger',
      `${ENOUGH}; printf '%s\\n' "PID $$ ($0) exited with no errors." "INFO: Job completed." >&2; sleep 0.2; kill $$`,
    ),
    ...driver('silent', ''),
    ...driver('terse', 'printf 123456789012345'),
    ...driver('floods', 'exec yes'),
    ...driver('uninterpreted', ''),
    'overlay/usr/lib/cups/filter/to-uninterpreted': '#!/usr/bin/no-such-language\n',
  });
  const { exitCode, cases, output } = await run([...OVERLAID, '--max-output', '2']);

  const failed = (reason, message) => ({ status: 'failed', reason, message: expect.stringMatching(message) });
  expect(cases).toMatchObject({
    garbage: failed('invalid-ppd', /Missing asterisk in column 1 on line 2/),
    nothing: failed('invalid-ppd', /it is an empty file, not a PPD/),
    'no-pdf': failed('rejected', /Unsupported document-format/),
    absent: failed('missing-filter', /rastertonowhere/),
    uninterpreted: failed('missing-filter', /interpreter .* to-uninterpreted/),
    fails: failed('filter-failed', /^to-fails stopped with status 3: the toner table is corrupt/),
    'fails-plainly': failed('filter-failed', /out of widgets/),
    'fails-late': { ...failed('filter-failed', /status 1/), size: 31 },
    crashes: failed('filter-failed', /SIGSEGV/),
    'uses-freed': failed('filter-failed', /SIGSEGV/),
    killed: failed('filter-failed', /SIGKILL/),
    terminated: failed('filter-failed', /SIGTERM/),
    piped: failed('filter-failed', /SIGPIPE/),
    forger: failed('filter-failed', /SIGTERM/),
    silent: failed('empty-output', /0 bytes/),
    terse: failed('empty-output', /15 bytes/),
    floods: failed('output-limit', /2 MB/),
    good: { status: 'passed', verified: false, size: 31, filters: ['pdftopdf', 'to-good'] },
    complains: { status: 'passed' },
    postscript: { status: 'passed', filters: ['pdftopdf', 'pdftops'] },
  });
  expect(cases.good).not.toHaveProperty('reason');
  expect(exitCode).toBe(1);
  expect(output).toContain('3 passed (3 unverified');
  expect(leftovers()).toEqual([]);
});

test('a timeout names the filter, and ends even processes that ignore signals or left the job', async () => {
  const mark = `4242.${process.pid}1`;
  const { run, leftovers } = project({
    ...DOCUMENT,
    ...driver('hangs', `trap '' TERM; setsid sleep ${mark} & sleep ${mark}`),
  });
  const { cases } = await run([...OVERLAID, '--timeout', '4']);
  expect(cases.hangs).toMatchObject({ reason: 'timeout', message: expect.stringContaining('still running: to-hangs') });
  await expect.poll(() => processesWith(mark)).toEqual([]);
  expect(leftovers()).toEqual([]);
});

test('Ctrl-C cancels the cases, records nothing and leaves nothing behind', async () => {
  const mark = `4242.${process.pid}2`;
  const { start, read, leftovers } = project({
    ...DOCUMENT,
    ...driver('a', ENOUGH),
    ...driver('b', `sleep ${mark}`),
    ...driver('c', ENOUGH),
  });
  const command = start(['run', ...OVERLAID, '-j', '1', '-u', '--digests', 'digests', '--json', 'r.json']);
  await expect.poll(() => processesWith(mark), { timeout: 60_000 }).not.toEqual([]);
  command.kill('SIGINT');
  const { exitCode, stdout } = await command;
  expect(exitCode).toBe(130);
  expect(stdout).toContain('2 cancelled');
  expect(JSON.parse(read('r.json'))).toMatchObject({
    interrupted: true,
    cases: [{ status: 'passed' }, { status: 'skipped' }, { status: 'skipped' }],
  });
  expect(() => read('digests/text.pdf.digests')).toThrow(/ENOENT/);
  await expect.poll(() => processesWith(mark)).toEqual([]);
  expect(leftovers()).toEqual([]);
});

test('no process outlives a harness that is killed, and the next run removes its folder', async () => {
  const mark = `4242.${process.pid}3`;
  const { start, run, leftovers } = project({
    ...DOCUMENT,
    ...driver('hangs', `sleep ${mark}`),
    ...driver('good', ENOUGH),
  });
  const command = start(['run', ...OVERLAID, '--grep', 'hangs']);
  await expect.poll(() => processesWith(mark), { timeout: 60_000 }).not.toEqual([]);
  command.kill('SIGKILL');
  await command;
  await expect.poll(() => processesWith(mark), { timeout: 10_000 }).toEqual([]);
  expect(leftovers()).toHaveLength(1);
  await run([...OVERLAID, '--grep', 'good']);
  expect(leftovers()).toEqual([]);
});
