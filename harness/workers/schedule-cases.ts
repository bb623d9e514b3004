import type { NameList } from '../suite/name-lists.js';
import type { CaseName } from '../model/case.js';
import { skipped } from '../judge/judge.js';
import { longestFirst, rememberSlowCases } from './longest-first.js';
import { inPool } from './pool.js';
import type { CaseResult } from '../model/results.js';
import type { Settings } from '../plan/settings.js';

/** A result for every case, in their order, from `resultOf` on a few at a time; events tell of each as it goes. */
export async function scheduleCases(
  { cases, doNotTest }: { cases: CaseName[]; doNotTest: NameList },
  stack: string,
  { jobs, elastic, outputs, comparing, update, signal: outside, onEvent = () => undefined }: Settings,
  resultOf: (name: CaseName, signal: AbortSignal) => Promise<CaseResult>,
): Promise<CaseResult[]> {
  onEvent({ type: 'begin', cases, stack, jobs, update });
  for (const name of cases) onEvent({ type: 'state', case: name, state: 'queued' });

  async function runCase(name: CaseName, signal: AbortSignal): Promise<CaseResult> {
    const isListed = doNotTest.has(name.ppd);
    if (!isListed) onEvent({ type: 'state', case: name, state: 'printing' });
    const result = isListed ? skipped(name, 'it is in do_not_test.txt') : await resultOf(name, signal);
    onEvent({ type: 'state', case: name, state: 'done' });
    onEvent({ type: 'result', result });
    return result;
  }

  // A dump has one archive for each PPD, which is open until its last case.
  const keepsOrder = jobs === 1 || outputs !== undefined || comparing !== undefined;
  const order = keepsOrder ? cases : await longestFirst(cases);
  const settled = await inPool(order, jobs, runCase, outside, { elastic });
  const byName = new Map(order.map((name, index) => [name, settled[index]]));
  const results = cases.map((name) => {
    if (!byName.get(name)) onEvent({ type: 'state', case: name, state: 'cancelled' });
    return byName.get(name) ?? skipped(name, 'cancelled');
  });
  if (!keepsOrder) await rememberSlowCases(results);
  return results;
}
