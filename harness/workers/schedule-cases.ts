import type { CaseName } from '../model/case.js';
import type { Listeners } from '../model/events.js';
import { skipped, type CaseResult } from '../model/results.js';
import type { NameList } from '../suite/name-lists.js';
import { longestFirst, rememberSlowCases } from './longest-first.js';
import { inPool, type PoolSize } from './pool.js';

export interface Schedule extends PoolSize {
  cases: readonly CaseName[];
  doNotTest: NameList;
  /** For the first event. */
  stack: string;
  update?: boolean;
  /** Start the cases in their order. A dump needs that, since an archive stays open until its last case. */
  inOrder: boolean;
}

/** Calls `resultOf` for a few cases at a time, with an event at each step. The results are in the order of the cases. */
export async function scheduleCases(
  schedule: Schedule,
  { signal: callerSignal, onEvent = () => undefined }: Listeners & { signal?: AbortSignal },
  resultOf: (name: CaseName, signal: AbortSignal) => Promise<CaseResult>,
): Promise<CaseResult[]> {
  const { cases, doNotTest, stack, jobs, update } = schedule;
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

  const inOrder = jobs === 1 || schedule.inOrder;
  const order = inOrder ? cases : await longestFirst(cases);
  const finished = await inPool(order, schedule, runCase, callerSignal);
  const byName = new Map(order.map((name, index) => [name, finished[index]]));
  const results = cases.map((name) => {
    if (!byName.get(name)) onEvent({ type: 'state', case: name, state: 'cancelled' });
    return byName.get(name) ?? skipped(name, 'cancelled');
  });
  if (!inOrder) await rememberSlowCases(results);
  return results;
}
