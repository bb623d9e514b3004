import type { CaseName } from './case.js';
import type { Capture } from './execute.js';
import { intermittentCause, type Expectation } from './expectations.js';
import { judge, needsAnotherCapture, type Rules } from './judge.js';
import type { CaseResult } from './results.js';

/** A fault that strikes this often in a row is not the intermittent one that is known. */
export const MOST_STRIKES = 5;

/** Captures a case as often as its verdict takes. `capture` is told how many captures count so far. */
export async function settle(
  name: CaseName,
  capture: (earlier: number) => Promise<Capture>,
  expected: Expectation,
  rules: Rules,
): Promise<CaseResult> {
  let struck: string | undefined;
  async function captureUnstruck(earlier: number): Promise<Capture> {
    for (let strikes = 1; ; strikes++) {
      const taken = await capture(earlier);
      const known = knownStrike(taken, expected);
      if (!known || strikes === MOST_STRIKES) return taken;
      struck = known;
    }
  }
  const captures: [Capture, ...Capture[]] = [await captureUnstruck(0)];
  while (needsAnotherCapture(captures, expected, rules)) captures.push(await captureUnstruck(captures.length));
  const result = judge(name, captures, expected, rules);
  return struck && result.status === 'passed'
    ? { ...result, message: `printed again after a known fault: ${struck}` }
    : result;
}

function knownStrike({ failure, replayMismatch: message }: Capture, expected: Expectation): string | undefined {
  // The fault may as well strike the replay of a job that it spared.
  const seen = failure ?? (message === undefined ? undefined : { reason: 'filter-failed' as const, message });
  return seen && intermittentCause(seen, expected);
}
