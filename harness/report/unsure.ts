import { caseTitle } from '../model/case.js';
import type { CaseResult } from '../model/results.js';
import { plural } from '../system/text/printable.js';

export const UNSURE = 'Not sure';

/** A line for each reason, the most frequent first. */
export function unsureLines(cases: readonly CaseResult[]): string[] {
  const groups = new Map<string, CaseResult[]>();
  for (const result of cases) {
    for (const reason of result.change?.unsure ?? []) groups.set(reason, [...(groups.get(reason) ?? []), result]);
  }
  return [...groups]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([reason, all]) => `${plural(all.length, 'case')}: ${reason} (first: ${caseTitle(all[0] as CaseResult)})`);
}

export function unsureNotes({ change }: CaseResult): string[] {
  return (change?.unsure ?? []).map((reason) => `${UNSURE}: ${reason}`);
}

/** ", 2 not sure", to follow the counts. */
export function unsureCount(cases: readonly CaseResult[]): string {
  const count = cases.filter(({ change }) => change?.unsure).length;
  return count > 0 ? `, ${count.toLocaleString('en')} not sure` : '';
}
