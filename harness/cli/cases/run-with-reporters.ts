import { caseTitle } from '../../model/case.js';
import type { Listeners } from '../../model/events.js';
import { hasFailed } from '../../model/results.js';
import type { ListedCase } from '../../plan/plan.js';
import { withReporters, type ReportContext, type Work } from '../../report/reporters.js';
import { TerminalReporter } from '../../report/terminal.js';
import { SetupError } from '../../system/setup-error.js';
import { plural, printable } from '../../system/text/printable.js';
import { EXIT } from '../interrupt.js';

export async function printList(list: (listeners: Listeners) => Promise<ListedCase[]>): Promise<void> {
  const terminal = new TerminalReporter(() => '');
  const cases = await list({ onEvent: terminal.onEvent });
  terminal.print(cases.map((each) => `${printable(caseTitle(each))}${each.skipped ? ' (skipped)' : ''}`));
  console.error(plural(cases.length, 'case'));
}

/** Does the work, writes the reports that the flags ask for, and sets the exit code. */
export async function runWithReporters(flags: object, context: ReportContext, work: Work): Promise<void> {
  const results = await withReporters(flags, context, work);
  if (hasFailed(results)) process.exitCode = EXIT.failed;
  const { cases, shard, before } = results;
  // One shard cannot tell what the others compared.
  if (before && !shard && cases.some(({ change }) => change) && cases.every(({ status }) => status === 'skipped')) {
    throw new SetupError('Every case fails on both sides, so nothing was compared. See why with: ppdproof run');
  }
}
