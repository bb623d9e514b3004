import { expect, test } from 'vitest';
import { diagnose } from '../../harness/cups/diagnose.js';
import { JobLog } from '../../harness/cups/job-log.js';

/** The failure of a job with the filters `writer` and `reader`. Each line starts with its level. */
function failureOf(...lines) {
  const log = new JobLog();
  for (const line of ['I Started filter /f/writer (PID 1)', 'I Started filter /f/reader (PID 2)', ...lines])
    log.read(`${line[0]} [now] [Job 1] ${line.slice(2)}`);
  return diagnose(log, { kind: 'concluded' });
}
const WRITER = 'D PID 1 (/f/writer) stopped with status 1.';
const READER = 'D PID 2 (/f/reader) stopped with status 2.';

test("a silent filter is not given its neighbour's broken pipe", () => {
  expect(failureOf('E write: Broken pipe', WRITER, READER).message).toBe(
    'reader stopped with status 2 (also: writer stopped with status 1)',
  );
});

test('a broken pipe is quoted when it is all that went wrong', () => {
  expect(failureOf('D PID 2 (/f/reader) exited with no errors.', 'E write: Broken pipe', WRITER).message).toBe(
    'writer stopped with status 1: write: Broken pipe',
  );
});

test('a filter whose own renderer died is blamed, not the one that got no pages', () => {
  expect(
    failureOf('D Unknown device: x', 'E write: Broken pipe', 'E No pages were found.', WRITER, READER).message,
  ).toBe('writer stopped with status 1: Unknown device: x | write: Broken pipe (also: reader stopped with status 2)');
});

test('a library that is too old is named with the version needed', () => {
  expect(failureOf("D q: /lib/libc.so.6: version `GLIBC_2.38' not found (required by q)", READER)).toEqual({
    reason: 'missing-filter',
    message: 'reader needs GLIBC_2.38 of libc.so.6, which the stack lacks',
  });
});
