import { junitReport } from '../report/junit.js';
import { markdownSummary } from '../report/markdown.js';
import type { Rerun } from '../report/summary.js';
import { TerminalReporter } from '../report/terminal.js';
import { caseTitle, type CaseName } from '../model/case.js';
import { hasFailed, type RunResults } from '../model/results.js';
import type { RunOptions } from '../plan/settings.js';
import { writeAtomically } from '../system/atomic-write.js';
import { plural, printable } from '../system/printable.js';
import { SetupError } from '../system/setup-error.js';
import type { CaseFlags, ReportFlags } from './case-flags.js';
import { EXIT } from './interrupt.js';

interface CaseCommand {
  rerun: Rerun;
  list(listeners: RunOptions): Promise<(CaseName & { skipped: boolean })[]>;
  work(listeners: RunOptions): Promise<RunResults>;
  summary(results: RunResults): string[];
}

/** Lists the cases, or works through them with every reporter that the flags ask for. */
export async function runWithReporters(flags: CaseFlags, command: CaseCommand): Promise<void> {
  if (!flags.list) return report(flags, command);
  const terminal = new TerminalReporter(command.rerun);
  const cases = await command.list({ onEvent: terminal.onEvent });
  terminal.print(cases.map((each) => `${printable(caseTitle(each))}${each.skipped ? ' (skipped)' : ''}`));
  console.error(plural(cases.length, 'case'));
}

/** Does the work, writes its reports and sets the exit code. */
export async function report(flags: ReportFlags, { rerun, work, summary }: Omit<CaseCommand, 'list'>): Promise<void> {
  const terminal = new TerminalReporter(rerun);
  const { onEvent } = terminal;
  const working = flags.html
    ? (await import('../report/html/report.js')).withHtmlReport(flags.html, rerun, (onEvidence) =>
        work({ onEvent, onEvidence }),
      )
    : work({ onEvent });
  const results = await working.finally(() => terminal.close());
  terminal.print([...summary(results), ...(flags.html ? [`The report is ${printable(flags.html)}/index.html`] : [])]);
  if (flags.json) await writeAtomically(flags.json, jsonText(results));
  if (flags.junit) await writeAtomically(flags.junit, junitReport(results, rerun));
  if (flags.markdown) await writeAtomically(flags.markdown, markdownSummary(results, rerun));
  if (hasFailed(results)) process.exitCode = EXIT.failed;
  const { cases, shard } = results;
  // One shard cannot tell what the others compared.
  if (!shard && cases.some(({ change }) => change) && cases.every(({ status }) => status === 'skipped')) {
    throw new SetupError('Every case fails on both sides, so nothing was compared. See why with: ppdproof run');
  }
}

// A shard's file is ASCII: the reader of text files would normalise its names.
function jsonText(results: RunResults): string {
  const text = `${JSON.stringify(results, undefined, 2)}\n`;
  const escape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return results.shard ? text.replace(/[^\0-\x7f]/g, escape) : text;
}
