import type { Command } from 'commander';
import { positiveInteger } from '../flags.js';
import { interruptibly } from '../interrupt.js';
import { addCaseFlags, optionsOf, type CaseFlags } from './case-flags.js';

export function addRunCommand(program: Command): void {
  const command = program.command('run').description('print documents on PPDs and verify what the printer gets');
  addCaseFlags(command.argument('[control]', 'a named run of the suite (default: core_test)'))
    .option('--digests <dir>', 'verify against these digests')
    .option('-u, --update', 'record digests')
    .option('--keep-outputs', 'with -u, also keep each output, so that a later report can show the pages before')
    .option('--no-keep-outputs', 'do not, whatever the control says')
    .option('--repeat <n>', 'print each case n times; the outputs must agree', positiveInteger)
    .option('--strict', 'fail on missing and obsolete digests; with -u, remove obsolete ones')
    .option('--check', 'judge the content of each output, with no baseline')
    .option('--queue <url>', 'hand the cases to workers, through the Redis server at redis://…')
    .option('--outputs <dir>', 'dump outputs, logs and scripts there')
    .option('--no-outputs', 'do not dump, whatever the control says')
    .option('--debug', 'run each pipeline again outside CUPS, a stage at a time')
    .action((control: string | undefined, flags: CaseFlags) =>
      interruptibly(async (signal) => {
        const { listCases, run } = await import('../../run/run.js');
        const { resolveSettings } = await import('../../plan/settings.js');
        const { printList, runWithReporters } = await import('./run-with-reporters.js');
        const { runContext } = await import('./rerun.js');
        const options = optionsOf(control, flags, signal);
        if (flags.list) return printList((listeners) => listCases({ ...options, ...listeners }));
        const context = runContext(options, (await resolveSettings(options)).controlDumps);
        await runWithReporters(flags, context, (listeners) => run({ ...options, ...listeners }));
      }),
    );
}
