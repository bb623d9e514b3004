import type { Outcome, Score } from './score.js';

const outcomeIs = (outcome: Outcome) => (score: Score) => score.outcome === outcome;

const COLUMNS: Record<string, (score: Score) => boolean> = {
  faults: ({ isFault }) => isFault,
  caught: outcomeIs('caught'),
  missed: outcomeIs('missed'),
  harmless: ({ isFault }) => !isFault,
  'false alarms': outcomeIs('false alarm'),
  'wrong name': outcomeIs('wrong name'),
  'not judged': outcomeIs('not judged'),
  'not sure': ({ isUnsure }) => isUnsure === true,
};

/** A Markdown table of one command's scores, with a row for each kind. A count of zero is left blank. */
export function scoreTable(scores: Score[]): string {
  const counts = (some: Score[]) => Object.values(COLUMNS).map((holds) => `${some.filter(holds).length || ''}`);
  const kinds = [...new Set(scores.map(({ kind }) => kind))];
  const heading = ['kind', ...Object.keys(COLUMNS)];
  const rows = [
    ...kinds.map((kind) => [kind, ...counts(scores.filter((score) => score.kind === kind))]),
    ['all', ...counts(scores)],
  ];
  const widths = heading.map((_, at) => Math.max(...[heading, ...rows].map((row) => row[at]?.length ?? 0)));
  const pad = (cell: string, at: number) => (at === 0 ? cell.padEnd(widths[at] ?? 0) : cell.padStart(widths[at] ?? 0));
  const rule = widths.map((width) => '-'.repeat(width));
  return [heading, rule, ...rows].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n');
}
