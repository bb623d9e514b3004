import { caseTitle } from '../model/case.js';
import type { CaseResult } from '../model/results.js';
import { withoutVolatileParts } from '../system/text/volatile-text.js';

export const NEW_MESSAGES = 'Logged only by the second side';

/** A line for each new error or warning of a comparison, the most frequent first. */
export function newMessageLines(cases: readonly CaseResult[]): string[] {
  const groups = new Map<string, { message: string; first: CaseResult; count: number }>();
  for (const result of cases) {
    for (const message of result.change?.newMessages ?? []) {
      const key = withoutVolatileParts(message);
      const group = groups.get(key) ?? { message, first: result, count: 0 };
      group.count++;
      groups.set(key, group);
    }
  }
  return [...groups.values()]
    .sort((a, b) => b.count - a.count)
    .map(({ message, first, count }) => `${message} (${caseTitle(first)}${count > 1 ? ` and ${count - 1} more` : ''})`);
}

/** A line for each log message that is new in one case. */
export function newMessageNotes({ change }: CaseResult): string[] {
  return (change?.newMessages ?? []).map((message) => `${NEW_MESSAGES}: ${message}`);
}
