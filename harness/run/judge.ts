import { optionText } from '../suite/job-options.js';
import { plural } from '../system/printable.js';
import { REASONS, type CaseName, type Failure } from './case.js';
import type { Capture } from './execute.js';
import type { Expectation } from './expectations.js';
import type { CaseResult } from './results.js';

export interface Rules {
  update?: boolean;
  strict?: boolean;
  repeat?: number;
}

const SMALLEST_OUTPUT = 16;

/** `--repeat` says how often to print; without it, only a digest that is about to be recorded is taken twice. */
export function needsAnotherCapture(captures: readonly Capture[], expected: Expectation, rules: Rules): boolean {
  const [first] = captures;
  if (captures.some(({ failure }) => failure)) return false;
  const recordsNews = rules.update && !expected.denylisted && first?.digest !== expected.stored?.digest;
  return captures.length < (rules.repeat ?? (recordsNews ? 2 : 1));
}

export function judge(
  name: CaseName,
  captures: readonly [Capture, ...Capture[]],
  expected: Expectation,
  rules: Rules,
): CaseResult {
  const { stored } = expected;
  const shown =
    captures.find(({ failure }) => failure) ?? captures.find(({ digest }) => digest !== stored?.digest) ?? captures[0];
  const { digest, size, filters, seconds } = shown;
  const differs = stored !== undefined && digest !== undefined && digest !== stored.digest;
  const verified = stored !== undefined && digest !== undefined && !(differs && rules.update);
  const facts = {
    digest,
    size,
    expected: differs ? stored.digest : undefined,
    verified,
    cached: false,
    filters,
    seconds,
  };
  const { ppd, doc, options } = name;

  const [failure] = failuresOf(shown, captures, expected, rules).sort(
    (a, b) => REASONS.indexOf(a.reason) - REASONS.indexOf(b.reason),
  );
  if (!failure) return { ppd, doc, options, ...passedOrUnexpected(name, expected), ...facts };
  const known = expected.knownFailures.find(
    ({ reason, message = '' }) => reason === failure.reason && failure.message.includes(message),
  );
  if (!known) return { ppd, doc, options, status: 'failed', ...failure, ...facts };
  return {
    ppd,
    doc,
    options,
    status: 'known-failure',
    reason: failure.reason,
    message: `${known.cause} (${failure.message})`,
    ...facts,
  };
}

function failuresOf(shown: Capture, captures: readonly Capture[], expected: Expectation, rules: Rules): Failure[] {
  if (shown.failure) return [shown.failure];
  const { stored, denylisted, knownFailures } = expected;
  const failures: Failure[] = [];
  const compared = stored && !rules.update;
  const smallest = Math.min(...captures.map(({ size }) => size));
  const empty = emptyOutput(smallest, shown.filters, compared ? 1 : SMALLEST_OUTPUT);
  if (empty) failures.push(empty);
  const digests = [...new Set(captures.map(({ digest }) => digest))];
  const wavering = digests.length > 1 && !denylisted ? `${captures.length} captures gave ${digests.join(', ')}` : '';
  if (compared && shown.digest !== stored.digest) {
    const was = `${stored.digest}${stored.size === undefined ? '' : ` (${plural(stored.size, 'byte')})`}`;
    const message = `expected ${was}, got ${shown.digest} (${plural(shown.size, 'byte')})${wavering && `; ${wavering}`}`;
    failures.push({ reason: 'digest-mismatch', message });
  }
  if (rules.strict && !rules.update && !stored && !denylisted && knownFailures.length === 0) {
    failures.push({
      reason: 'digest-mismatch',
      message: 'no digest is stored, which --strict forbids; record one with -u',
    });
  }
  if (wavering) failures.push({ reason: 'unstable', message: `${wavering}, so there is no digest to hold it to` });
  const mismatch = captures.find(({ replayMismatch }) => replayMismatch)?.replayMismatch;
  if (mismatch) failures.push({ reason: 'replay-mismatch', message: mismatch });
  return failures;
}

export function emptyOutput(size: number, filters: readonly string[], least = SMALLEST_OUTPUT): Failure | undefined {
  const message = `the printer got ${plural(size, 'byte')} from ${filters.at(-1) ?? 'CUPS'}, which reported no error`;
  return size < least ? { reason: 'empty-output', message } : undefined;
}

function passedOrUnexpected(
  { options }: CaseName,
  expected: Expectation,
): Pick<CaseResult, 'status' | 'reason' | 'message'> {
  // Options may well steer round a fault that the defaults run into.
  const [known] = optionText(options) === '' ? expected.knownFailures : [];
  if (!known) return { status: 'passed' };
  const message = `it works now; take it off the known failures and record it with -u. Its cause was: ${known.cause}`;
  return { status: 'failed', reason: 'unexpected-pass', message };
}

export function skipped({ ppd, doc, options }: CaseName, message: string): CaseResult {
  return { ppd, doc, options, status: 'skipped', message, verified: false, cached: false, filters: [] };
}
