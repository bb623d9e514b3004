import { expect, test } from 'vitest';
import { judge, needsAnotherCapture } from '../../harness/judge/judge.js';
import { finding } from '../../harness/model/finding.js';

const output = (digest, more) => ({ digest, size: 99, filters: ['driver'], seconds: 0, ...more });
const crash = (message) => output(undefined, { size: 0, failure: { reason: 'filter-failed', message } });
const checked = (findings, unjudged = []) => output('a', { checked: { findings, unjudged } });
const expecting = (more) => ({ denylisted: false, knownFailures: [], intermittentFailures: [], ...more });
const known = (reason, message) => ({ knownFailures: [{ cause: 'A bug', reason, message }] });
const judged = (captures, expected, rules = {}, options = {}) =>
  judge({ ppd: 'p', doc: 'd', options }, captures, expecting(expected), rules);
const outcome = (...args) => {
  const { status, reason } = judged(...args);
  return reason ? `${status}: ${reason}` : status;
};
const [A, B] = [output('a'), output('b')];
const [BLANK, PAGES] = [finding('blank', 'ink', 'none'), finding('pages', '2', '1')];
const STORED = { stored: { digest: 'a' } };
const [UPDATE, STRICT] = [{ update: true }, { strict: true }];

test.for([
  ['the stored digest', 'passed', [A], STORED],
  ['another digest', 'failed: digest-mismatch', [B], STORED],
  ['another digest in the second capture', 'failed: digest-mismatch', [A, B], STORED],
  ['another digest with -u', 'passed', [B, B], STORED, UPDATE],
  ['the stored digest of an earlier scheme', 'passed', [output('b', { formerDigests: ['a'] })], STORED],
  ['no stored digest with --strict', 'failed: digest-mismatch', [A], {}, STRICT],
  ['a denylisted PPD that varies, with --strict', 'passed', [A, B], { denylisted: true }, STRICT],
  ['a denylisted PPD that crashes', 'failed: filter-failed', [crash('signal 11')], { denylisted: true }],
  ['captures that differ, with -u', 'failed: unstable', [A, B], STORED, UPDATE],
  ['a crash in the second capture', 'failed: filter-failed', [A, crash('signal 11')], STORED],
  ['15 bytes', 'failed: empty-output', [output('a', { size: 15 })], {}],
  ['16 bytes', 'passed', [output('a', { size: 16 })], {}],
  ['15 bytes that are stored', 'passed', [output('a', { size: 15 })], STORED],
  ['no bytes, even if stored', 'failed: empty-output', [output('a', { size: 0 })], STORED],
  ['a replay that differs', 'failed: replay-mismatch', [output('a', { replayMismatch: 'stage 2' })], STORED],
  ['the known crash', 'known-failure: filter-failed', [crash('signal 11')], known('filter-failed', 'signal 11')],
  ['another crash', 'failed: filter-failed', [crash('status 1')], known('filter-failed', 'signal 11')],
  ['a crash where a timeout is known', 'failed: filter-failed', [crash('signal 11')], known('timeout')],
  ['a known failure that prints', 'failed: unexpected-pass', [A], known('filter-failed')],
  ['a finding', 'failed: check-failed', [checked([BLANK])], STORED],
  ['a known finding', 'known-failure: check-failed', [checked([BLANK])], known('check-failed', 'blank:')],
  ['a new finding beside it', 'failed: check-failed', [checked([BLANK, PAGES])], known('check-failed', 'blank:')],
  ['a known finding that is gone', 'failed: unexpected-pass', [checked([])], known('check-failed', 'blank:')],
  [
    'a known finding that is not judged',
    'passed',
    [checked([], [{ check: 'blank' }])],
    known('check-failed', 'blank:'),
  ],
  [
    'a known finding with another digest',
    'failed: digest-mismatch',
    [checked([BLANK])],
    { ...known('check-failed', 'blank:'), stored: { digest: 'b' } },
  ],
])('%s gives %s', ([, expected, ...args]) => {
  expect(outcome(...args)).toBe(expected);
});

test('a case is verified only if its digest was compared with a stored one', () => {
  expect(judged([A], STORED)).toMatchObject({ verified: true, expected: undefined });
  expect(judged([B], STORED)).toMatchObject({ verified: true, digest: 'b', expected: 'a' });
  expect(judged([A], {})).toMatchObject({ status: 'passed', verified: false });
  expect(judged([B], STORED, UPDATE).verified).toBe(false);
  expect(judged([crash('signal 11')], STORED).verified).toBe(false);
});

test('a case with options may avoid a failure that is known for all cases', () => {
  expect(outcome([A], known('filter-failed'), {}, { copies: '2' })).toBe('passed');
});

test.for([
  ['a plain run', 1, B, STORED, {}],
  ['-u with the stored digest', 1, A, STORED, UPDATE],
  ['-u with a new digest', 2, B, STORED, UPDATE],
  ['-u with a denylisted PPD', 1, B, { denylisted: true }, UPDATE],
  ['-u --repeat 1', 1, B, STORED, { ...UPDATE, repeat: 1 }],
  ['--repeat 3', 3, A, STORED, { repeat: 3 }],
  ['--repeat 3 with a crash', 1, crash('signal 11'), STORED, { repeat: 3 }],
  ['a case that is known to be unstable', 2, A, known('unstable'), { repeat: 1 }],
])('%s takes %d captures', ([, count, capture, expected, rules]) => {
  const enough = [1, 2, 3, 4].find((n) => !needsAnotherCapture(Array(n).fill(capture), expecting(expected), rules));
  expect(enough).toBe(count);
});
