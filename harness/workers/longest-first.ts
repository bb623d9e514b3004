import { readFile } from 'node:fs/promises';
import { writeAtomically } from '../system/atomic-write.js';
import { cacheFolder } from '../system/folders.js';
import { mayWait } from '../execute/choose-persona.js';
import { caseTitle, type CaseName } from '../model/case.js';
import type { CaseResult } from '../model/results.js';

/** Shorter cases fill the gaps at the end of a run in any order. */
const SLOW_SECONDS = 2;
/** The assumed duration for a driver that waits for the printer, until it has been timed. */
const WAIT_SECONDS = 10;
const MAX_REMEMBERED = 5000;

/** The cases that were slow when they last ran come first, so that no core waits for one of them at the end. */
export async function longestFirst(cases: readonly CaseName[]): Promise<CaseName[]> {
  const known = await readSlowCases();
  return cases
    .map((name) => ({ name, seconds: known.get(caseTitle(name)) ?? (mayWait(name.ppd) ? WAIT_SECONDS : 0) }))
    .sort((a, b) => b.seconds - a.seconds)
    .map(({ name }) => name);
}

/** Only the order of a later run depends on this, so a write error is ignored. */
export async function rememberSlowCases(results: readonly CaseResult[]): Promise<void> {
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
