import type { CaseName, Reason } from '../model/case.js';
import type { Capture } from '../execute/capture-case.js';
import { intermittentCause, intermittentCutCause, type Expectation } from './expectations.js';
import { judge, needsAnotherCapture, type Rules } from './judge.js';
import type { CaseResult } from '../model/results.js';

/** A fault that strikes this often in a row is not the intermittent one that is known. */
const MAX_ATTEMPTS = 5;

type Attempt = Pick<Capture, 'failure' | 'crash' | 'replayMismatch' | 'size' | 'replaySize'>;

/** Captures a case as often as its verdict takes. `capture` is told how many captures count so far. */
export async function settle(
  name: CaseName,
  capture: (earlier: number) => Promise<Capture>,
  expected: Expectation,
  rules: Rules,
): Promise<CaseResult> {
  let struck: string | undefined;
  const captureUnstruck = (earlier: number) =>
    retryFlaky(
      () => capture(earlier),
      expected,
      (_, cause) => void (struck = cause),
    );
  const captures: [Capture, ...Capture[]] = [await captureUnstruck(0)];
  while (needsAnotherCapture(captures, expected, rules)) captures.push(await captureUnstruck(captures.length));
  const result = judge(name, captures, expected, rules);
  return struck && result.status === 'passed'
    ? { ...result, message: `printed again after a known fault: ${struck}` }
    : result;
}

/** The first attempt that no known fault strikes, or else the last that is allowed. `discard` gets the others. */
export async function retryFlaky<T extends Attempt>(
  attempt: () => Promise<T>,
  expected: Expectation,
  discard?: (struck: T, cause: string) => void | Promise<void>,
): Promise<T> {
  for (let strikes = 1; ; strikes++) {
    const taken = await attempt();
    const cause = flakyCause(taken, expected);
    if (!cause) return taken;
    if (strikes === MAX_ATTEMPTS) return failedForGood(taken, expected);
    await discard?.(taken, cause);
  }
}

/** A fault that the driver hides must not leave an output that could pass, or be recorded. */
function failedForGood<T extends Attempt>(taken: T, expected: Expectation): T {
  const { failure, crash, size } = taken;
  const failedAs = (reason: Reason, what: string) => ({
    ...taken,
    digest: undefined,
    failure: failure ?? { reason, message: `${what}, ${MAX_ATTEMPTS} times in a row` },
  });
  if (crash && crashCause(crash, expected)) return failedAs('filter-failed', crash);
  return intermittentCutCause(size, expected) ? failedAs('empty-output', `the printer got only ${size} bytes`) : taken;
}

function crashCause(message: string | undefined, expected: Expectation): string | undefined {
  return message && intermittentCause({ reason: 'filter-failed', message }, expected);
}

/** The cause, if a known intermittent fault has struck. */
export function flakyCause(
  { failure, crash, replayMismatch, size, replaySize = size }: Attempt,
  expected: Expectation,
): string | undefined {
  if (failure) return intermittentCause(failure, expected);
  // The fault may as well strike the replay of a job that it spared.
  const crashed = crashCause(crash, expected) ?? crashCause(replayMismatch, expected);
  return crashed ?? intermittentCutCause(Math.min(size, replaySize), expected);
}
