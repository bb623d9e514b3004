import { REASONS, type CaseName, type Failure } from '../model/case.js';
import type { Expectation, KnownFailure, Rules } from '../model/expectation.js';
import { CHECKS, findingText } from '../model/finding.js';
import { optionText } from '../model/job-options.js';
import type { CaseResult } from '../model/results.js';
import type { Capture } from '../model/task.js';
import { plural } from '../system/text/printable.js';

const MIN_OUTPUT_BYTES = 16;

/** `--repeat` says how often to print; without it, only a digest that is about to be recorded is captured twice. */
export function needsAnotherCapture(captures: readonly Capture[], expected: Expectation, rules: Rules): boolean {
  const [first] = captures;
  if (captures.some(({ failure }) => failure)) return false;
  const recordsNewDigest = rules.update && !expected.denylisted && first?.digest !== expected.stored?.digest;
  // One capture could not show that a case is still unstable.
  const minimum = expected.knownFailures.some(({ reason }) => reason === 'unstable') ? 2 : 1;
  return captures.length < Math.max(minimum, rules.repeat ?? (recordsNewDigest ? 2 : 1));
}

export function judge(
  name: CaseName,
  captures: readonly [Capture, ...Capture[]],
  asStored: Expectation,
  rules: Rules,
): CaseResult {
  const expected = inCurrentScheme(asStored, captures);
  const { stored } = expected;
  const shown =
    captures.find(({ failure }) => failure) ?? captures.find(({ digest }) => digest !== stored?.digest) ?? captures[0];
  const { digest, size, filters, states, pages, seconds, filterSeconds } = shown;
  const differs = stored !== undefined && digest !== undefined && digest !== stored.digest;
  const verified = stored !== undefined && digest !== undefined && !(differs && rules.update);
  const { checked } = captures[0];
  const facts = {
    digest,
    size,
    expected: differs ? stored.digest : undefined,
    verified,
    cached: false,
    filters,
    states,
    pages,
    seconds,
    filterSeconds,
    ...checked,
  };
  const { ppd, doc, options } = name;

  const [failure] = failuresOf(shown, captures, expected, rules).sort(
    (a, b) => REASONS.indexOf(a.reason) - REASONS.indexOf(b.reason),
  );
  const outcome = failure ? failed(failure, expected) : withFindings(name, checked, expected);
  return { ppd, doc, options, ...outcome, ...facts };
}

/** A digest from before a mask was added still matches while the masked value is unchanged. */
function inCurrentScheme(expected: Expectation, captures: readonly Capture[]): Expectation {
  const { stored } = expected;
  const digest = stored && captures.find(({ formerDigests }) => formerDigests?.includes(stored.digest))?.digest;
  return stored && digest ? { ...expected, stored: { ...stored, digest } } : expected;
}

type Judgement = Pick<CaseResult, 'status' | 'reason' | 'message'>;

function matchingKnownFailure({ reason, message }: Failure, { knownFailures }: Expectation): KnownFailure | undefined {
  return knownFailures.find((known) => known.reason === reason && message.includes(known.message ?? ''));
}

function failed(failure: Failure, expected: Expectation): Judgement {
  const known = matchingKnownFailure(failure, expected);
  return known
    ? { status: 'known-failure', reason: failure.reason, message: `${known.cause} (${failure.message})` }
    : { status: 'failed', ...failure };
}

/** Each finding must match a known failure separately, so that a new one is reported beside an old one. */
function withFindings(name: CaseName, checked: Capture['checked'], expected: Expectation): Judgement {
  const failures = (checked?.findings ?? []).map((each): Failure => ({
    reason: 'check-failed',
    message: findingText(each),
  }));
  const unknown = failures.filter((each) => !matchingKnownFailure(each, expected));
  if (unknown.length > 0)
    return { status: 'failed', reason: 'check-failed', message: unknown.map(({ message }) => message).join('; ') };
  const matched = failures.map((each) => matchingKnownFailure(each, expected));
  const fixed = expected.knownFailures.find((known) => {
    // A case with options may avoid a fault that the defaults have.
    const applies = known.options !== undefined || optionText(name.options) === '';
    const check = CHECKS.find((each) => known.message?.startsWith(`${each}:`));
    const wasJudged = checked?.unjudged.every((each) => check !== undefined && each.check !== check);
    return applies && (known.reason !== 'check-failed' || (wasJudged && !matched.includes(known)));
  });
  if (fixed) {
    const message = `it works now; take it off the known failures and record it with -u. Its cause was: ${fixed.cause}`;
    return { status: 'failed', reason: 'unexpected-pass', message };
  }
  const message = failures.map((each) => failed(each, expected).message).join('; ');
  return failures.length > 0 ? { status: 'known-failure', reason: 'check-failed', message } : { status: 'passed' };
}

function failuresOf(shown: Capture, captures: readonly Capture[], expected: Expectation, rules: Rules): Failure[] {
  if (shown.failure) return [shown.failure];
  const { stored, denylisted, knownFailures } = expected;
  const failures: Failure[] = [];
  const compared = stored && !rules.update;
  const smallest = Math.min(...captures.map(({ size }) => size));
  const empty = emptyOutput(smallest, shown.filters, compared ? 1 : MIN_OUTPUT_BYTES);
  if (empty) failures.push(empty);
  const digests = [...new Set(captures.map(({ digest }) => digest))];
  const instability = digests.length > 1 && !denylisted ? `${captures.length} captures gave ${digests.join(', ')}` : '';
  if (compared && shown.digest !== stored.digest) {
    const was = `${stored.digest}${stored.size === undefined ? '' : ` (${plural(stored.size, 'byte')})`}`;
    const message = `expected ${was}, got ${shown.digest} (${plural(shown.size, 'byte')})${instability && `; ${instability}`}`;
    failures.push({ reason: 'digest-mismatch', message });
  }
  if (
    rules.strict &&
    !rules.update &&
    !stored &&
    !denylisted &&
    knownFailures.every(({ reason }) => reason === 'check-failed')
  ) {
    failures.push({
      reason: 'digest-mismatch',
      message: 'no digest is stored, which --strict forbids; record one with -u',
    });
  }
  if (instability)
    failures.push({ reason: 'unstable', message: `${instability}, so there is no digest to compare with` });
  const mismatch = captures.find(({ replayMismatch }) => replayMismatch)?.replayMismatch;
  if (mismatch) failures.push({ reason: 'replay-mismatch', message: mismatch });
  return failures;
}

export function emptyOutput(size: number, filters: readonly string[], minimum = MIN_OUTPUT_BYTES): Failure | undefined {
  const message = `the printer got ${plural(size, 'byte')} from ${filters.at(-1) ?? 'CUPS'}, which reported no error`;
  return size < minimum ? { reason: 'empty-output', message } : undefined;
}
