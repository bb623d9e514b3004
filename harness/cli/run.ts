import type { Command } from 'commander';
import { junitReport } from '../report/junit.js';
import { markdownSummary } from '../report/markdown.js';
import { summaryLines } from '../report/summary.js';
import { TerminalReporter } from '../report/terminal.js';
import { caseTitle } from '../run/case.js';
import { hasFailed } from '../run/results.js';
import type { RunOptions } from '../run/settings.js';
import { writeAtomically } from '../system/atomic-write.js';
import { plural, printable } from '../system/printable.js';
import { addStackFlags, positiveInteger, positiveNumber, repeatable, type StackFlags } from './flags.js';
import { EXIT, interruptibly } from './interrupt.js';
import { rerunCommand } from './rerun.js';

interface Flags extends StackFlags, Omit<RunOptions, 'options' | 'overlays'> {
  option?: string[];
  list?: boolean;
  json?: string;
  junit?: string;
  markdown?: string;
}

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description('print documents on PPDs and verify what the printer gets')
    .argument('[control]', 'a named run of the suite (default: core_test)')
    .option('--suite <dir>', 'default: the current folder if it is a suite, else the bundled one')
    .option('--ppds <path>', 'a PPD, or a folder or archive of them; repeatable', repeatable)
    .option('--docs <path>', 'a PDF, or a folder or archive of them; repeatable', repeatable)
    .option('--digests <dir>', 'verify against these digests')
    .option('-u, --update', 'record digests')
    .option('--outputs <dir>', 'dump outputs, logs and scripts there')
    .option('--debug', 'run each pipeline again outside CUPS, a stage at a time')
    .option('-o, --option <name=value>', 'a job option, as for lp; repeatable', repeatable);
  addStackFlags(command)
    .option('-j, --jobs <n>', 'cases at a time (default: one for each core)', positiveInteger)
    .option('--timeout <seconds>', 'for one job (default: 120)', positiveNumber)
    .option('--max-output <mb>', 'for one job (default: 2048)', positiveNumber)
    .option('--repeat <n>', 'print each case n times; the outputs must agree', positiveInteger)
    .option('--strict', 'fail on missing and obsolete digests; with -u, remove obsolete ones')
    .option('--grep <regexp>', 'only cases whose "ppd › document › options" matches')
    .option('--list', 'list the cases and print nothing')
    .option('--last-failed', 'only cases that failed when they last ran')
    .option('--json <file>', 'write the results as JSON')
    .option('--junit <file>', 'write the results as JUnit XML')
    .option('--markdown <file>', 'write a summary in Markdown')
    .action((control: string | undefined, flags: Flags) =>
      interruptibly((signal) => runCommand(control, flags, signal)),
    );
}

async function runCommand(control: string | undefined, flags: Flags, signal: AbortSignal): Promise<void> {
  const { listCases, run } = await import('../run/run.js');
  const options: RunOptions = { ...flags, control, options: flags.option, overlays: flags.overlay, signal };
  const rerun = rerunCommand(options);
  const terminal = new TerminalReporter(rerun);
  options.onEvent = terminal.onEvent;
  if (flags.list) {
    const cases = await listCases(options);
    terminal.print(cases.map((each) => `${printable(caseTitle(each))}${each.skipped ? ' (skipped)' : ''}`));
    console.error(plural(cases.length, 'case'));
    return;
  }
  const results = await run(options).finally(() => terminal.close());
  terminal.print(summaryLines(results, rerun));
  if (flags.json) await writeAtomically(flags.json, `${JSON.stringify(results, undefined, 2)}\n`);
  if (flags.junit) await writeAtomically(flags.junit, junitReport(results, rerun));
  if (flags.markdown) await writeAtomically(flags.markdown, markdownSummary(results, rerun));
  if (hasFailed(results)) process.exitCode = EXIT.failed;
}
