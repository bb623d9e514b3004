import type { CaseResult } from '../model/results.js';
import { plural } from '../system/text/printable.js';

const SHOWN_FILTERS = 5;
/** Shorter times are within the clock's resolution. */
const NOTABLE_SECONDS = 1;
/** A smaller ratio can come from the machine's load alone. */
const NOTABLE_RATIO = 1.5;

/** A line for each of the filters that took the most time in all. */
export function slowestFilters(cases: readonly CaseResult[]): string[] {
  return totalsOf(cases, () => true)
    .filter(({ seconds }) => seconds >= NOTABLE_SECONDS)
    .sort((a, b) => b.seconds - a.seconds)
    .slice(0, SHOWN_FILTERS)
    .map(({ name, seconds, count }) => `${name}: ${seconds.toFixed(1)} s in ${plural(count, 'case')}`);
}

/** A line for each filter that takes clearly longer than before, over the cases in which it worked on both sides. */
export function slowerFilters(cases: readonly CaseResult[]): string[] {
  const working = cases.filter(({ digest, verified }) => digest && verified);
  return totalsOf(working, (name, { filterSecondsBefore }) => filterSecondsBefore?.[name] !== undefined)
    .filter(({ seconds, before }) => seconds - before >= NOTABLE_SECONDS && seconds >= before * NOTABLE_RATIO)
    .sort((a, b) => b.seconds - b.before - (a.seconds - a.before))
    .slice(0, SHOWN_FILTERS)
    .map(
      ({ name, seconds, before, count }) =>
        `${name}: ${before.toFixed(1)} s → ${seconds.toFixed(1)} s in ${plural(count, 'case')}`,
    );
}

function totalsOf(cases: readonly CaseResult[], counts: (name: string, result: CaseResult) => boolean) {
  const totals = new Map<string, { name: string; seconds: number; before: number; count: number }>();
  for (const result of cases) {
    for (const [name, seconds] of Object.entries(result.filterSeconds ?? {})) {
      if (!counts(name, result)) continue;
      const total = totals.get(name) ?? { name, seconds: 0, before: 0, count: 0 };
      total.seconds += seconds;
      total.before += result.filterSecondsBefore?.[name] ?? 0;
      total.count++;
      totals.set(name, total);
    }
  }
  return [...totals.values()];
}
