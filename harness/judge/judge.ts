import { CHECKS, findingText } from '../model/finding.js';
import { optionText } from '../model/job-options.js';
import type { KnownFailure } from '../suite/known-failures.js';
import { plural } from '../system/printable.js';
import { REASONS, type CaseName, type Failure } from '../model/case.js';
import type { Capture } from '../execute/capture-case.js';
import type { Expectation } from './expectations.js';
import type { CaseResult } from '../model/results.js';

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
  // One capture could not show that a case is still unstable.
  const least = expected.knownFailures.some(({ reason }) => reason === 'unstable') ? 2 : 1;
  return captures.length < Math.max(least, rules.repeat ?? (recordsNews ? 2 : 1));
}

export function judge(
  name: CaseName,
  captures: readonly [Capture, ...Capture[]],
  asStored: Expectation,
  rules: Rules,
): CaseResult {
  const expected = inThisScheme(asStored, captures);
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

/** A row that was recorded before a mask came holds for as long as the masked value stays what it was. */
function inThisScheme(expected: Expectation, captures: readonly Capture[]): Expectation {
  const { stored } = expected;
  const digest = stored && captures.find(({ formerDigests }) => formerDigests?.includes(stored.digest))?.digest;
  return stored && digest ? { ...expected, stored: { ...stored, digest } } : expected;
}

type Outcome = Pick<CaseResult, 'status' | 'reason' | 'message'>;

function knownAs({ reason, message }: Failure, { knownFailures }: Expectation): KnownFailure | undefined {
  return knownFailures.find((known) => known.reason === reason && message.includes(known.message ?? ''));
}

function failed(failure: Failure, expected: Expectation): Outcome {
  const known = knownAs(failure, expected);
  return known
    ? { status: 'known-failure', reason: failure.reason, message: `${known.cause} (${failure.message})` }
    : { status: 'failed', ...failure };
}

/** Each finding must be known by itself, so that a new one cannot hide behind an old one. */
function withFindings(name: CaseName, checked: Capture['checked'], expected: Expectation): Outcome {
  const failures = (checked?.findings ?? []).map((each): Failure => ({
    reason: 'check-failed',
    message: findingText(each),
  }));
  const news = failures.filter((each) => !knownAs(each, expected));
  if (news.length > 0)
    return { status: 'failed', reason: 'check-failed', message: news.map(({ message }) => message).join('; ') };
  const struck = failures.map((each) => knownAs(each, expected));
  const mended = expected.knownFailures.find((known) => {
    // Options may well steer round a fault that the defaults run into.
    const isDue = known.options !== undefined || optionText(name.options) === '';
    const check = CHECKS.find((each) => known.message?.startsWith(`${each}:`));
    const wasJudged = checked?.unjudged.every((each) => check !== undefined && each.check !== check);
    return isDue && (known.reason !== 'check-failed' || (wasJudged && !struck.includes(known)));
  });
  if (mended) {
    const message = `it works now; take it off the known failures and record it with -u. Its cause was: ${mended.cause}`;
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
  const empty = emptyOutput(smallest, shown.filters, compared ? 1 : SMALLEST_OUTPUT);
  if (empty) failures.push(empty);
  const digests = [...new Set(captures.map(({ digest }) => digest))];
  const wavering = digests.length > 1 && !denylisted ? `${captures.length} captures gave ${digests.join(', ')}` : '';
  if (compared && shown.digest !== stored.digest) {
    const was = `${stored.digest}${stored.size === undefined ? '' : ` (${plural(stored.size, 'byte')})`}`;
    const message = `expected ${was}, got ${shown.digest} (${plural(shown.size, 'byte')})${wavering && `; ${wavering}`}`;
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
  if (wavering) failures.push({ reason: 'unstable', message: `${wavering}, so there is no digest to hold it to` });
  const mismatch = captures.find(({ replayMismatch }) => replayMismatch)?.replayMismatch;
  if (mismatch) failures.push({ reason: 'replay-mismatch', message: mismatch });
  return failures;
}

export function emptyOutput(size: number, filters: readonly string[], least = SMALLEST_OUTPUT): Failure | undefined {
  const message = `the printer got ${plural(size, 'byte')} from ${filters.at(-1) ?? 'CUPS'}, which reported no error`;
  return size < least ? { reason: 'empty-output', message } : undefined;
}

export function skipped({ ppd, doc, options }: CaseName, message: string): CaseResult {
  return { ppd, doc, options, status: 'skipped', message, verified: false, cached: false, filters: [] };
}
