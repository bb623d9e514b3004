import type { CaseName } from './case.js';
import { skipped } from './judge.js';
import { inPool } from './pool.js';
import type { CaseResult } from './results.js';
import type { Settings } from './settings.js';

/** A result for every case, in their order, from `resultOf` on a few at a time; events tell of each as it goes. */
export async function settleCases(
  { cases, doNotTest }: { cases: CaseName[]; doNotTest: Set<string> },
  stack: string,
  { jobs, signal: outside, onEvent = () => undefined }: Settings,
  resultOf: (name: CaseName, signal: AbortSignal) => Promise<CaseResult>,
): Promise<CaseResult[]> {
  onEvent({ type: 'begin', cases, stack, jobs });
  for (const name of cases) onEvent({ type: 'state', case: name, state: 'queued' });

  async function runCase(name: CaseName, signal: AbortSignal): Promise<CaseResult> {
    const isListed = doNotTest.has(name.ppd);
    if (!isListed) onEvent({ type: 'state', case: name, state: 'printing' });
    const result = isListed ? skipped(name, 'it is in do_not_test.txt') : await resultOf(name, signal);
    onEvent({ type: 'state', case: name, state: 'done' });
    onEvent({ type: 'result', result });
    return result;
  }

  const results = await inPool(cases, jobs, runCase, outside);
  return cases.map((name, index) => {
    if (!results[index]) onEvent({ type: 'state', case: name, state: 'cancelled' });
    return results[index] ?? skipped(name, 'cancelled');
  });
}
