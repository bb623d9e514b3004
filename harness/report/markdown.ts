import { hasFailed, type RunResults } from '../model/results.js';
import { plural, printable } from '../system/text/printable.js';
import { groupByCause, type Cause } from './causes.js';
import { slowerFilters } from './filter-times.js';
import { firstFew } from './lines.js';
import { NEW_MESSAGES, newMessageLines } from './new-messages.js';
import { caseLine, counts, obsoleteText, timed, warningTexts } from './phrases.js';
import { updateLines, type Rerun } from './summary.js';
import { UNSURE, unsureLines } from './unsure.js';

// Together these keep a summary under 300 KB. GitHub drops the summary of a step that passes 1 MiB.
const SHOWN_CAUSES = 20;
const SHOWN_CASES = 5;
const SHOWN_ROWS = 30;
const LINE_LENGTH = 240;
const COMMAND_LENGTH = 1000;

/** A job summary. Names and log text stand only in code, where Markdown and HTML mean nothing. */
export function markdownSummary(results: RunResults, rerun: Rerun): string {
  const { control = 'ppdproof', stack, cases, packageChanges, obsolete, updates } = results;
  const causes = groupByCause(cases.filter(({ status }) => status === 'failed'));
  const hidden = causes.slice(SHOWN_CAUSES).flatMap((cause) => cause.cases);
  const obsoleteRows = obsolete.map(obsoleteText);
  const paragraphs = [
    `## ${verdict(results)}: ${codeSpan(control)} on ${codeSpan(stack.name)}`,
    timed(counts(cases), results),
    ...listing('Warnings', warningTexts(results), COMMAND_LENGTH),
    ...listing('Package changes since the digests were recorded', packageChanges),
    ...causes.slice(0, SHOWN_CAUSES).flatMap((cause) => causeParagraphs(cause, rerun)),
    ...(hidden.length > 0
      ? [`And ${plural(hidden.length, 'failed case')} of other causes, listed by \`--json\`.`]
      : []),
    ...listing(`${plural(obsolete.length, 'obsolete row')}; remove them with \`-u --strict\``, obsoleteRows),
    ...listing(UNSURE, unsureLines(cases)),
    ...listing(NEW_MESSAGES, newMessageLines(cases)),
    ...listing('Filters that got slower', slowerFilters(cases)),
    ...listing('Recorded', updates ? updateLines(updates) : []),
  ];
  return `${paragraphs.join('\n\n')}\n`;
}

function verdict(results: RunResults): string {
  if (results.interrupted) return '❌ Interrupted';
  if (hasFailed(results)) return '❌ Failed';
  return results.cases.some(({ status }) => status === 'passed') ? '✅ Passed' : '⚠️ No case passed';
}

function causeParagraphs({ reason, title, cases }: Cause, rerun: Rerun): string[] {
  const command = printable(rerun(cases[0]));
  const names = firstFew(cases.map(caseLine), SHOWN_CASES).map((name) => `  ${name}`);
  return [
    `### ${reason} × ${cases.length}`,
    codeBlock(
      [title, ...names].map((line) => shortened(line)),
      'text',
    ),
    // Half a command would run other cases.
    command.length > COMMAND_LENGTH ? 'The rerun command is too long to show here.' : codeBlock([command], 'sh'),
  ];
}

function listing(heading: string, rows: readonly string[], length = LINE_LENGTH): string[] {
  const lines = firstFew(rows, SHOWN_ROWS).map((row) => shortened(row, length));
  return rows.length > 0 ? [`### ${heading}`, codeBlock(lines, 'text')] : [];
}

function shortened(text: string, length = LINE_LENGTH): string {
  const line = printable(text);
  return line.length > length ? `${line.slice(0, length)}…` : line;
}

function codeSpan(text: string): string {
  const line = shortened(text);
  const fence = fenceFor(line, 1);
  return line.includes('`') ? `${fence} ${line} ${fence}` : `${fence}${line}${fence}`;
}

function codeBlock(lines: readonly string[], language: string): string {
  const text = lines.join('\n');
  const fence = fenceFor(text, 3);
  return `${fence}${language}\n${text}\n${fence}`;
}

function fenceFor(text: string, shortest: number): string {
  return '`'.repeat(Math.max(shortest, ...(text.match(/`+/g) ?? []).map((run) => run.length + 1)));
}
