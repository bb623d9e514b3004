import { FAILING_VERDICTS, VERDICTS } from '../model/change.js';
import type { CaseResult, RunResults } from '../model/results.js';
import { plural, printable } from '../system/text/printable.js';
import { groupChanges, type ChangeCause } from './causes.js';
import { colours } from './colours.js';
import { slowerFilters } from './filter-times.js';
import { firstFew, headed, indented, spaced } from './lines.js';
import { NEW_MESSAGES, newMessageLines } from './new-messages.js';
import { caseLine, timed } from './phrases.js';
import { warningLines, type Rerun } from './summary.js';
import { UNSURE, unsureLines } from './unsure.js';

const SHOWN_CASES = 3;
const SHOWN_MESSAGES = 12;
const SHOWN_PACKAGES = 12;

/** The lines that end a comparison: the packages that differ, the causes with the worst first, and the counts. */
export function comparisonLines(results: RunResults, rerun: Rerun): string[] {
  const { cases, packageChanges, interrupted } = results;
  return spaced([
    headed('Packages that differ:', firstFew(packageChanges, SHOWN_PACKAGES)),
    ...groupChanges(cases).map((cause) => causeLines(cause, rerun)),
    headed(`${UNSURE}:`, unsureLines(cases)),
    headed(`${NEW_MESSAGES}:`, firstFew(newMessageLines(cases), SHOWN_MESSAGES)),
    headed('Filters that got slower:', slowerFilters(cases)),
    warningLines(results),
    [`${interrupted ? 'Interrupted: ' : ''}${timed(verdictCounts(cases), results)}`],
  ]);
}

function verdictCounts(cases: readonly CaseResult[]): string {
  const compared = cases.filter(({ status }) => status !== 'skipped');
  const failing = cases.filter(({ status, change }) => status === 'skipped' && change).length;
  const counts = [
    ...VERDICTS.map((verdict) => [compared.filter(({ change }) => change?.verdict === verdict).length, verdict]),
    [failing, 'failing on both sides'],
    [cases.length - compared.length - failing, 'skipped'],
  ];
  const shown = counts.filter(([count]) => count !== 0).map((pair) => pair.join(' '));
  return `${plural(cases.length, 'case')}: ${shown.join(', ')}`;
}

function causeLines({ verdict, title, cases }: ChangeCause, rerun: Rerun): string[] {
  const paint = FAILING_VERDICTS.includes(verdict) ? colours.red : colours.green;
  const stages = [...new Set(cases.flatMap(({ change }) => change?.stage ?? []))].filter(
    (stage) => !title.startsWith(`${stage}:`),
  );
  return [
    `${paint(`${verdict} × ${cases.length}`)}: ${printable(title)}`,
    ...(stages.length > 0 ? [indented(`in ${stages.join(', ')}`)] : []),
    ...firstFew(cases.map(caseLine), SHOWN_CASES).map(indented),
    colours.dim(indented(`rerun: ${rerun(cases[0])}`)),
  ];
}
