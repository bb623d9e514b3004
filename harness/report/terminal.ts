import { caseTitle } from '../model/case.js';
import type { Listeners, RunEvent } from '../model/events.js';
import type { CaseResult, RunResults } from '../model/results.js';
import { plural, printable } from '../system/text/printable.js';
import { colours } from './colours.js';
import { indented } from './lines.js';
import { isCompared, mismatchLines } from './phrases.js';
import { ProgressBar } from './progress.js';
import type { Rerun } from './summary.js';

export async function withTerminal(
  rerun: Rerun,
  summary: (results: RunResults) => string[],
  work: (listeners: Listeners) => Promise<RunResults>,
): Promise<RunResults> {
  const terminal = new TerminalReporter(rerun);
  const results = await work({ onEvent: terminal.onEvent }).finally(() => terminal.close());
  terminal.print(summary(results));
  return results;
}

/** Follows a run: on a terminal with a progress bar and the failures, elsewhere with a plain line for every case. */
export class TerminalReporter {
  private bar?: ProgressBar;
  private total = 0;
  private done = 0;
  private update = false;

  constructor(private readonly rerun: Rerun) {}

  readonly onEvent = (event: RunEvent): void => {
    if (event.type === 'note') this.print([colours.yellow(printable(event.text))]);
    else if (event.type === 'state') this.bar?.update(event.case, event.state);
    else if (event.type === 'result') this.print(this.resultLines(event.result));
    else {
      const { cases, stack, jobs } = event;
      const ppds = plural(new Set(cases.map(({ ppd }) => ppd)).size, 'PPD');
      this.total = cases.length;
      this.update = event.update ?? false;
      this.print([`Running ${plural(cases.length, 'case')} of ${ppds} on ${printable(stack)}, ${jobs} at a time`]);
      const { CI, TERM } = process.env;
      if (process.stdout.isTTY && !CI && TERM !== 'dumb') this.bar = new ProgressBar(process.stdout, cases.length);
    }
  };

  close(): void {
    this.bar?.stop();
    this.bar = undefined;
  }

  print(lines: readonly string[]): void {
    if (lines.length === 0) return;
    this.bar?.clear();
    process.stdout.write(`${lines.join('\n')}\n`);
  }

  private resultLines(result: CaseResult): string[] {
    const { status, reason, message = '', verified, change } = result;
    const position = this.bar ? '' : `[${++this.done}/${this.total}] `;
    const title = printable(caseTitle(result));
    if (status === 'failed') {
      if (this.bar) this.bar.failed++;
      const rerun = colours.dim(indented(`rerun: ${this.rerun(result)}`));
      const lines = isCompared(result)
        ? [`${change?.verdict}: ${message}`]
        : [`${reason}: ${message}`, ...mismatchLines(result)];
      return [`${position}${colours.red('✗')} ${title}`, ...lines.map(indented), rerun];
    }
    if (this.bar) return [];
    if (change && status === 'passed') return [`${position}${colours.green('✓')} ${title} (${change.verdict})`];
    if (status === 'passed')
      return [
        `${position}${colours.green('✓')} ${title}${verified ? '' : this.update ? ' (new digest)' : ' (unverified)'}${message && ` (${printable(message)})`}`,
      ];
    return [`${position}- ${title} (${status}: ${printable(message)})`];
  }
}
