import type { CaseName } from './case.js';
import type { Capture } from './execute.js';
import { intermittentCause, intermittentCutCause, type Expectation } from './expectations.js';
import { judge, needsAnotherCapture, type Rules } from './judge.js';
import type { CaseResult } from './results.js';

/** A fault that strikes this often in a row is not the intermittent one that is known. */
const MOST_STRIKES = 5;

type Attempt = Pick<Capture, 'failure' | 'replayMismatch' | 'size' | 'replaySize'>;

/** Captures a case as often as its verdict takes. `capture` is told how many captures count so far. */
export async function settle(
  name: CaseName,
  capture: (earlier: number) => Promise<Capture>,
  expected: Expectation,
  rules: Rules,
): Promise<CaseResult> {
  let struck: string | undefined;
  const captureUnstruck = (earlier: number) =>
    retryWhileStruck(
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
export async function retryWhileStruck<T extends Attempt>(
  attempt: () => Promise<T>,
  expected: Expectation,
  discard?: (struck: T, cause: string) => void | Promise<void>,
): Promise<T> {
  for (let strikes = 1; ; strikes++) {
    const taken = await attempt();
    const cause = knownStrike(taken, expected);
    if (!cause) return taken;
    if (strikes === MOST_STRIKES) return intermittentCutCause(taken.size, expected) ? failedAsCut(taken) : taken;
    await discard?.(taken, cause);
  }
}

function failedAsCut<T extends Attempt>(taken: T): T {
  const message = `the printer got only ${taken.size} bytes, ${MOST_STRIKES} times in a row`;
  return { ...taken, digest: undefined, failure: taken.failure ?? { reason: 'empty-output', message } };
}

/** The cause, if a known intermittent fault has struck. */
export function knownStrike(
  { failure, replayMismatch: message, size, replaySize = size }: Attempt,
  expected: Expectation,
): string | undefined {
  if (failure) return intermittentCause(failure, expected);
  // The fault may as well strike the replay of a job that it spared.
  const inReplay = message && intermittentCause({ reason: 'filter-failed', message }, expected);
  return inReplay || intermittentCutCause(Math.min(size, replaySize), expected);
}
