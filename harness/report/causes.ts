import { REASONS, type Reason } from '../model/case.js';
import { severity, type Verdict } from '../model/change.js';
import type { CaseResult } from '../model/results.js';
import { withoutVolatileParts } from '../system/text/volatile-text.js';

export interface Cause {
  reason: Reason;
  /** What its cases have in common. */
  title: string;
  cases: [CaseResult, ...CaseResult[]];
}

/** Failures that likely have one cause, together; in the order of the reasons, then the worst change and the largest group first. */
export function groupByCause(results: readonly CaseResult[]): Cause[] {
  const causes = new Map<string, Cause>();
  for (const result of results) {
    if (!result.reason) continue;
    const title = titleOf(result);
    // Sizes and line numbers differ between cases of one cause too; a signal or a status does not.
    const stable = withoutVolatileParts(title);
    const isChange = result.reason === 'digest-mismatch' && result.change;
    const key = `${result.reason} ${isChange ? stable : stable.replace(/(?<!signal |status |\.so\.)\b\d{2,}\b/g, '#')}`;
    const cause = causes.get(key);
    if (cause) addCase(cause, result, title);
    else causes.set(key, { reason: result.reason, title, cases: [result] });
  }
  return [...causes.values()].sort(
    (a, b) =>
      REASONS.indexOf(a.reason) - REASONS.indexOf(b.reason) || worst(b) - worst(a) || b.cases.length - a.cases.length,
  );
}

function worst({ cases: [{ change }] }: Cause): number {
  return severity(change?.verdict ?? 'identical');
}

/** A title keeps a temporary name or a PID only while all its cases have the same. */
function addCase(cause: Cause | ChangeCause, result: CaseResult, title: string): void {
  cause.cases.push(result);
  if (title !== cause.title) cause.title = withoutVolatileParts(cause.title);
}

function titleOf({ reason, message = '', filters, expected, change, unexplained }: CaseResult): string {
  const pipeline = filters.join(' → ') || 'a raw queue';
  if (reason === 'digest-mismatch' && change) return `${change.verdict}: ${change.cause}`;
  if (unexplained) return `the output of ${pipeline} changed; not explained, since ${unexplained}`;
  if (reason === 'digest-mismatch' && expected) return `the output of ${pipeline} changed`;
  if (reason === 'unstable') return `the output of ${pipeline} differs from one capture to the next`;
  return message.replace(/ \(also: .*/, '');
}

export interface ChangeCause {
  verdict: Verdict;
  stage?: string;
  title: string;
  cases: [CaseResult, ...CaseResult[]];
}

/** The changed cases of a comparison by their common cause: the worst verdict first, then the largest group. */
export function groupChanges(results: readonly CaseResult[]): ChangeCause[] {
  const causes = new Map<string, ChangeCause>();
  for (const result of results) {
    if (!result.change || result.change.verdict === 'identical') continue;
    const { verdict, stage, cause: title } = result.change;
    const key = `${verdict} ${withoutVolatileParts(title)}`;
    const cause = causes.get(key);
    if (!cause) causes.set(key, { verdict, stage, title, cases: [result] });
    else addCase(cause, result, title);
    if (cause && cause.stage !== stage) cause.stage = undefined;
  }
  return [...causes.values()].sort(
    (a, b) => severity(b.verdict) - severity(a.verdict) || b.cases.length - a.cases.length,
  );
}
