import type { CaseName, Failure, Reason } from '../model/case.js';
import type { Expectation, Rules } from '../model/expectation.js';
import type { CaseResult } from '../model/results.js';
import type { Capture } from '../model/task.js';
import { judge, needsAnotherCapture } from './judge.js';

/** A failure that occurs this often in a row is not the flaky one that is known. */
const MAX_ATTEMPTS = 5;

type Attempt = Pick<Capture, 'failure' | 'crash' | 'replayMismatch' | 'size' | 'replaySize'>;

/** Captures a case as often as the judge needs, and judges it. `capture` gets the number of captures kept so far. */
export async function runWithRetries(
  name: CaseName,
  capture: (captureIndex: number) => Promise<Capture>,
  expected: Expectation,
  rules: Rules,
): Promise<CaseResult> {
  let cause: string | undefined;
  const next = (captureIndex: number) =>
    retryFlaky(
      () => capture(captureIndex),
      expected,
      (flaky) => void (cause = flakyCause(flaky, expected)),
    );
  const captures: [Capture, ...Capture[]] = [await next(0)];
  while (needsAnotherCapture(captures, expected, rules)) captures.push(await next(captures.length));
  const result = judge(name, captures, expected, rules);
  return cause && result.status === 'passed'
    ? { ...result, message: `printed again after a known fault: ${cause}` }
    : result;
}

/** Returns the first attempt without a known flaky failure, or else the last that is allowed. `discard` gets the others. */
export async function retryFlaky<T extends Attempt>(
  attempt: () => Promise<T>,
  expected: Expectation,
  discard?: (flaky: T) => void | Promise<void>,
): Promise<T> {
  for (let count = 1; ; count++) {
    const result = await attempt();
    if (!flakyCause(result, expected)) return result;
    if (count === MAX_ATTEMPTS) return asFailure(result, expected);
    await discard?.(result);
  }
}

/** The cause in the known failures, if this attempt has a flaky failure that is listed there. */
export function flakyCause(attempt: Attempt, expected: Expectation): string | undefined {
  const { failure, crash, replayMismatch, size, replaySize = size } = attempt;
  if (failure) return failureCause(failure, expected);
  // The failure can also occur in the replay of a job that printed well.
  const crashed = crashCause(crash, expected) ?? crashCause(replayMismatch, expected);
  return crashed ?? shortOutputCause(Math.min(size, replaySize), expected);
}

/** A crash that the driver hides must not leave an output that could pass, or be recorded. */
function asFailure<T extends Attempt>(attempt: T, expected: Expectation): T {
  const { failure, crash, size } = attempt;
  const failed = (reason: Reason, what: string) => ({
    ...attempt,
    digest: undefined,
    failure: failure ?? { reason, message: `${what}, ${MAX_ATTEMPTS} times in a row` },
  });
  if (crash && crashCause(crash, expected)) return failed('filter-failed', crash);
  return shortOutputCause(size, expected) ? failed('empty-output', `the printer got only ${size} bytes`) : attempt;
}

function failureCause(failure: Failure, { intermittentFailures }: Expectation): string | undefined {
  return intermittentFailures.find(
    ({ reason, message = '' }) => failure.reason === reason && failure.message.includes(message),
  )?.cause;
}

function crashCause(message: string | undefined, expected: Expectation): string | undefined {
  return message && failureCause({ reason: 'filter-failed', message }, expected);
}

/** For a driver that hides its crash, and leaves only the start of a job. */
function shortOutputCause(size: number, { intermittentFailures }: Expectation): string | undefined {
  return intermittentFailures.find(({ reason, smaller_than = 0 }) => reason === 'empty-output' && size < smaller_than)
    ?.cause;
}
