import { expect, test } from 'vitest';
import { runWithRetries } from '../../harness/judge/retries.js';

const crash = (message) => ({ failure: { reason: 'filter-failed', message }, size: 0, filters: [], seconds: 0 });
const output = (digest) => ({ digest, size: 99, filters: [], seconds: 0 });
const expected = {
  stored: { digest: 'right' },
  knownFailures: [],
  intermittentFailures: [
    { cause: 'A race', reason: 'filter-failed', message: 'signal 11' },
    { cause: 'A hidden race', reason: 'empty-output', smaller_than: 50 },
  ],
};
const after = (...captures) =>
  runWithRetries({ ppd: 'a', doc: 'd', options: {} }, async () => captures.shift(), expected, {});

test('after a known intermittent fault the case is printed again, and compared with its digest', async () => {
  expect(await after(crash('signal 11'), output('right'))).toMatchObject({
    status: 'passed',
    verified: true,
    message: expect.stringContaining('A race'),
  });
  expect(await after(crash('signal 11'), output('wrong'))).toMatchObject({ reason: 'digest-mismatch' });
  expect(await after(crash('status 1'), output('right'))).toMatchObject({ reason: 'filter-failed' });
});

test('a known crash that CUPS did not notice is one too, and any other leaves the verdict to the digest', async () => {
  const hidden = (crash) => ({ ...output('cut'), crash });
  expect(await after(hidden('signal 11'), output('right'))).toMatchObject({ status: 'passed', verified: true });
  expect(await after(hidden('signal 6'), output('right'))).toMatchObject({ reason: 'digest-mismatch' });
});

test('a job that a known fault cut short is printed again, and stays wrong if it is always short', async () => {
  const short = { ...output('short'), size: 9 };
  expect(await after(short, output('right'))).toMatchObject({ status: 'passed' });
  expect(await after(...Array(5).fill(short), output('right'))).toMatchObject({
    status: 'failed',
    reason: 'empty-output',
  });
});
