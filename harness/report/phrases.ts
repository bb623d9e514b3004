import { caseTitle, rowTitle } from '../model/case.js';
import type { CaseResult, ObsoleteRow, RunResults, Status } from '../model/results.js';
import { plural } from '../system/text/printable.js';
import { unsureCount } from './unsure.js';

/** Adds the warnings and the time to the counts, as in "3 passed, 1 warning in 2.0 s (1 from the cache)". */
export function timed(tally: string, results: RunResults): string {
  const cached = results.cases.filter((each) => each.cached).length;
  const cacheNote = cached > 0 ? ` (${cached} from the cache)` : '';
  return `${tally}${unsureCount(results.cases)}${warningCount(results)} in ${duration(results.seconds)}${cacheNote}`;
}

export function counts(cases: readonly CaseResult[]): string {
  const having = (status: Status) => cases.filter((each) => each.status === status);
  const passed = having('passed');
  const recorded = passed.filter((each) => each.recorded).length;
  const unverified = passed.filter((each) => !each.verified && !each.recorded).length;
  const notes = [
    recorded > 0 && `${recorded} recorded`,
    unverified > 0 && `${unverified} unverified: not compared with a stored digest`,
  ].filter(Boolean);
  const cancelled = having('skipped').filter(({ message }) => message === 'cancelled').length;
  const [known, skipped] = [having('known-failure').length, having('skipped').length - cancelled];
  return [
    `${passed.length} passed${notes.length > 0 ? ` (${notes.join(', ')})` : ''}`,
    `${having('failed').length} failed`,
    known > 0 && plural(known, 'known failure'),
    skipped > 0 && `${skipped} skipped`,
    cancelled > 0 && `${cancelled} cancelled`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** The number of warnings, to follow the counts, as in ", 2 warnings". */
export function warningCount({ warnings = [] }: RunResults): string {
  return warnings.length > 0 ? `, ${plural(warnings.length, 'warning')}` : '';
}

export function warningTexts({ warnings = [] }: RunResults): string[] {
  return warnings.map(({ code, message }) => `${code}: ${message}`);
}

export function duration(seconds: number): string {
  if (seconds < 59.5) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  const whole = Math.round(seconds);
  return whole < 3600
    ? `${Math.floor(whole / 60)} min ${whole % 60} s`
    : `${Math.floor(whole / 3600)} h ${Math.floor(whole / 60) % 60} min`;
}

export const UNEXPLAINED_ADVICE = 'To explain a mismatch takes a snapshot. Run with -u on the software that you trust.';

/** A case under its cause. */
export function caseLine(result: CaseResult): string {
  const words = result.change?.words[0];
  return `${caseTitle(result)}${words ? `: ${words.slice(0, 200)}` : ''}`;
}

/** In a comparison, the message is the change in words. In a run, it gives the digests. */
export function isCompared({ change, message }: CaseResult): boolean {
  return change !== undefined && message === change.words.join('; ');
}

/** What a run found out about a mismatch, if anything. */
export function mismatchLines({ change, unexplained }: CaseResult): string[] {
  if (!change) return unexplained ? [`not explained, since ${unexplained}`] : [];
  return [`${change.verdict}${change.stage ? `, first in ${change.stage}` : ''}: ${change.words.join('; ')}`];
}

export function obsoleteText(row: ObsoleteRow): string {
  return `${rowTitle(row)}: ${row.why}`;
}
