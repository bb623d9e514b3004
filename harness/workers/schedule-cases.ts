import { readFile } from 'node:fs/promises';
import { mayWait } from '../execute/choose-persona.js';
import { caseTitle, type CaseName } from '../model/case.js';
import type { Listeners } from '../model/events.js';
import { skipped, type CaseResult } from '../model/results.js';
import type { NameList } from '../suite/name-lists.js';
import { writeAtomically } from '../system/atomic-write.js';
import { cacheFolder } from '../system/folders.js';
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

/** Shorter cases fill the gaps at the end of a run in any order. */
const SLOW_SECONDS = 2;
/** The assumed duration for a driver that waits for the printer, until it has been timed. */
const WAIT_SECONDS = 10;
const MAX_REMEMBERED = 5000;

/** The cases that were slow when they last ran come first, so that no core waits for one of them at the end. */
async function longestFirst(cases: readonly CaseName[]): Promise<CaseName[]> {
  const known = await readSlowCases();
  return cases
    .map((name) => ({ name, seconds: known.get(caseTitle(name)) ?? (mayWait(name.ppd) ? WAIT_SECONDS : 0) }))
    .sort((a, b) => b.seconds - a.seconds)
    .map(({ name }) => name);
}

/** Only the order of a later run depends on this, so a write error is ignored. */
async function rememberSlowCases(results: readonly CaseResult[]): Promise<void> {
  const known = await readSlowCases();
  let changed = false;
  for (const result of results) {
    if (result.cached || !result.seconds) continue;
    changed = known.delete(caseTitle(result)) || result.seconds >= SLOW_SECONDS || changed;
    if (result.seconds >= SLOW_SECONDS) known.set(caseTitle(result), result.seconds);
  }
  if (!changed) return;
  const text = JSON.stringify([...known].slice(-MAX_REMEMBERED));
  await writeAtomically(cacheFolder('slow-cases'), text, { durable: false }).catch(() => undefined);
}

function readSlowCases(): Promise<Map<string, number>> {
  return readFile(cacheFolder('slow-cases'), 'utf8')
    .then((text) => new Map(JSON.parse(text) as [string, number][]))
    .catch(() => new Map<string, number>());
}
