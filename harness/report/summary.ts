import { caseTitle, type CaseName } from '../run/case.js';
import type { CaseResult, RunResults, Status } from '../run/results.js';
import type { RowChange } from '../suite/update-baseline.js';
import { plural, printable } from '../system/printable.js';
import { groupByCause, type Cause } from './causes.js';
import { colours } from './colours.js';
import { slowestFilters } from './filter-times.js';
import { duration } from './progress.js';

/** Gives the command that runs one case again. */
export type Rerun = (name: CaseName) => string;

const SHOWN_CASES = 5;
const SHOWN_ROWS = 200;

/** The lines that end a run: failures by cause, changed rows, and the counts. */
export function summaryLines(results: RunResults, rerun: Rerun, explain?: Rerun): string[] {
  const { cases, obsolete, updates, packageChanges, interrupted } = results;
  const causes = groupByCause(cases.filter(({ status }) => status === 'failed'));
  const sections = [
    causes.length > 0 && packageChanges.length > 0
      ? [`Since the digests were recorded: ${firstFew(packageChanges, SHOWN_CASES).map(printable).join(', ')}`]
      : [],
    ...causes.map((cause) => causeLines(cause, rerun, explain)),
    obsolete.length > 0
      ? [
          colours.red(`${plural(obsolete.length, 'obsolete row')}; remove them with -u --strict`),
          ...firstFew(
            obsolete.map((row) => `${rowTitle(row)}: ${row.why}`),
            SHOWN_ROWS,
          ).map(indented),
        ]
      : [],
    unjudgedLines(cases),
    headed('Slowest filters:', slowestFilters(cases)),
    updates ? updateLines(updates) : [],
    results.outputs ? [`The dump is in ${printable(results.outputs)}`] : [],
    [`${interrupted ? 'Interrupted: ' : ''}${counts(cases)} in ${duration(results.seconds)}${cacheNote(cases)}`],
  ];
  return sections.filter((lines) => lines.length > 0).flatMap((lines) => ['', ...lines]);
}

export function counts(cases: readonly CaseResult[]): string {
  const having = (status: Status) => cases.filter((each) => each.status === status);
  const passed = having('passed');
  const unverified = passed.filter(({ verified }) => !verified).length;
  const cancelled = having('skipped').filter(({ message }) => message === 'cancelled').length;
  const [failed, known, skipped] = [
    having('failed').length,
    having('known-failure').length,
    having('skipped').length - cancelled,
  ];
  return [
    `${passed.length} passed${unverified > 0 ? ` (${unverified} unverified: not held against a stored digest)` : ''}`,
    `${failed} failed`,
    known > 0 && plural(known, 'known failure'),
    skipped > 0 && `${skipped} skipped`,
    cancelled > 0 && `${cancelled} cancelled`,
  ]
    .filter(Boolean)
    .join(', ');
}

export function cacheNote(cases: readonly CaseResult[]): string {
  const count = cases.filter(({ cached }) => cached).length;
  return count > 0 ? ` (${count} from the cache)` : '';
}

export function headed(heading: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [heading, ...lines.map(indented)] : [];
}

function unjudgedLines(cases: readonly CaseResult[]): string[] {
  const tally = new Map<string, number>();
  for (const { unjudged = [] } of cases) {
    for (const why of new Set(unjudged.map((each) => each.why))) {
      const key = `${[...new Set(unjudged.filter((each) => each.why === why).map(({ check }) => check))].join(', ')}: ${why}`;
      tally.set(key, (tally.get(key) ?? 0) + 1);
    }
  }
  const lines = [...tally].sort(([, a], [, b]) => b - a).map(([key, count]) => `${plural(count, 'case')}: ${key}`);
  return headed('Could not be judged:', firstFew(lines, SHOWN_CASES));
}

export function updateLines(updates: readonly RowChange[]): string[] {
  const count = (kind: RowChange['kind']) => `${updates.filter((change) => change.kind === kind).length} ${kind}`;
  const rows = updates.map((change) => `${change.kind.padEnd(7)} ${rowTitle(change)}`);
  return [
    `Digests: ${count('added')}, ${count('changed')}, ${count('removed')}`,
    ...firstFew(rows, SHOWN_ROWS).map(indented),
  ];
}

function causeLines({ reason, title, cases }: Cause, rerun: Rerun, explain?: Rerun): string[] {
  return [
    `${colours.red(`${reason} × ${cases.length}`)}: ${printable(title)}`,
    ...firstFew(cases.map(caseTitle), SHOWN_CASES).map(indented),
    colours.dim(indented(`rerun: ${rerun(cases[0])}`)),
    ...(explain && cases[0].expected ? [colours.dim(indented(`explain: ${explain(cases[0])}`))] : []),
  ];
}

function rowTitle({ ppd, doc, options }: { ppd: string; doc: string; options: string }): string {
  return [ppd, doc, options].filter(Boolean).join(' › ');
}

export function firstFew(texts: readonly string[], count: number): string[] {
  return texts.length > count + 1 ? [...texts.slice(0, count), `and ${texts.length - count} more`] : [...texts];
}

export function indented(text: string): string {
  return `  ${printable(text)}`;
}
