import { rowTitle, type CaseName } from '../model/case.js';
import type { CaseResult, RowChange, RunResults } from '../model/results.js';
import { plural, printable } from '../system/text/printable.js';
import { groupByCause, type Cause } from './causes.js';
import { colours } from './colours.js';
import { slowestFilters } from './filter-times.js';
import { firstFew, headed, indented, spaced } from './lines.js';
import { caseLine, counts, obsoleteText, timed, UNEXPLAINED_ADVICE, warningTexts } from './phrases.js';
import { UNSURE, unsureLines } from './unsure.js';

/** Returns the command that runs one case again. */
export type Rerun = (name: CaseName) => string;

/** Returns the comparison that explains a mismatch, if there is one. */
export type Explain = (result: CaseResult) => string | undefined;

const SHOWN_CASES = 5;
const SHOWN_ROWS = 200;

/** The lines that end a run: failures by cause, changed rows, and the counts. */
export function summaryLines(results: RunResults, rerun: Rerun, explain?: Explain): string[] {
  const { cases, obsolete, updates, packageChanges, interrupted } = results;
  const causes = groupByCause(cases.filter(({ status }) => status === 'failed'));
  const obsoleteHeading = `${plural(obsolete.length, 'obsolete row')}; remove them with -u --strict`;
  return spaced([
    causes.length > 0 && packageChanges.length > 0
      ? [`Since the digests were recorded: ${firstFew(packageChanges, SHOWN_CASES).map(printable).join(', ')}`]
      : [],
    ...causes.map((cause) => causeLines(cause, rerun, explain)),
    headed(colours.red(obsoleteHeading), firstFew(obsolete.map(obsoleteText), SHOWN_ROWS)),
    cases.some(({ unexplained }) => unexplained) ? [UNEXPLAINED_ADVICE] : [],
    unjudgedLines(cases),
    headed(`${UNSURE}:`, unsureLines(cases)),
    headed('Slowest filters:', slowestFilters(cases)),
    updates ? updateLines(updates) : [],
    results.outputs ? [`The dump is in ${printable(results.outputs)}`] : [],
    warningLines(results),
    [`${interrupted ? 'Interrupted: ' : ''}${timed(counts(cases), results)}`],
  ]);
}

export function warningLines(results: RunResults): string[] {
  const heading = results.failOnWarnings ? colours.red('Warnings, which fail this run:') : colours.yellow('Warnings:');
  return headed(heading, firstFew(warningTexts(results), SHOWN_ROWS));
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
  const heading = `Digests: ${count('added')}, ${count('changed')}, ${count('removed')}`;
  return [heading, ...firstFew(rows, SHOWN_ROWS).map(indented)];
}

function causeLines({ reason, title, cases }: Cause, rerun: Rerun, explain?: Explain): string[] {
  const comparison = cases[0].expected && explain?.(cases[0]);
  return [
    `${colours.red(`${reason} × ${cases.length}`)}: ${printable(title)}`,
    ...firstFew(cases.map(caseLine), SHOWN_CASES).map(indented),
    colours.dim(indented(`rerun: ${rerun(cases[0])}`)),
    ...(comparison ? [colours.dim(indented(`explain: ${comparison}`))] : []),
  ];
}
