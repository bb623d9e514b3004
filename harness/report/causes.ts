import { REASONS, type Reason } from '../run/case.js';
import type { CaseResult } from '../run/results.js';

export interface Cause {
  reason: Reason;
  /** What its cases have in common. */
  title: string;
  cases: [CaseResult, ...CaseResult[]];
}

/** Failures that likely have one cause, together; in the order of the reasons, then the largest group first. */
export function groupByCause(results: readonly CaseResult[]): Cause[] {
  const causes = new Map<string, Cause>();
  for (const result of results) {
    if (!result.reason) continue;
    const title = titleOf(result);
    // Sizes, process ids and line numbers differ between cases of one cause.
    const key = `${result.reason} ${title.replace(/\b\d{2,}\b/g, '#')}`;
    const cause = causes.get(key);
    if (cause) cause.cases.push(result);
    else causes.set(key, { reason: result.reason, title, cases: [result] });
  }
  return [...causes.values()].sort(
    (a, b) => REASONS.indexOf(a.reason) - REASONS.indexOf(b.reason) || b.cases.length - a.cases.length,
  );
}

function titleOf({ reason, message = '', filters, expected }: CaseResult): string {
  const pipeline = filters.join(' → ') || 'a raw queue';
  if (reason === 'digest-mismatch' && expected) return `the output of ${pipeline} changed`;
  if (reason === 'unstable') return `the output of ${pipeline} differs from one capture to the next`;
  return message.replace(/ \(also: .*/, '');
}
