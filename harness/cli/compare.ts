import { Option, type Command } from 'commander';
import { SetupError } from '../system/setup-error.js';
import { addCaseFlags, optionsOf, type CaseFlags } from './case-flags.js';
import { interruptibly } from './interrupt.js';

const ONLY_FOR_RUN = [
  '-u, --update',
  '--keep-outputs',
  '--outputs <dir>',
  '--no-outputs',
  '--repeat <n>',
  '--strict',
  '--check',
  '--queue <url>',
];

export function addCompareCommand(program: Command): void {
  const command = program
    .command('compare')
    .description('explain what changed between two stacks or dumps, and in which filter')
    .argument('<before>', 'a stack or a dump')
    .argument('<after>', 'a stack or a dump; --overlay goes on this side')
    .argument('[control]', "a named run of the suite (default: a dump's cases, or core_test)");
  addCaseFlags(command)
    .option('--digests <dir>', 'take the intermittent known failures from this folder')
    .option('--debug', 'has no effect: a comparison replays whatever it needs to');
  for (const flag of ONLY_FOR_RUN) {
    const option = new Option(flag).hideHelp();
    command.addOption(option).on(`option:${option.name()}`, () => {
      throw new SetupError(`${option.long} concerns one stack, not a comparison. Give it to: ppdproof run`);
    });
  }
  command.action((before: string, after: string, control: string | undefined, flags: CaseFlags) =>
    interruptibly(async (signal) => {
      const { compare, listComparedCases } = await import('../compare/compare.js');
      const { printList, runWithReporters } = await import('./run-with-reporters.js');
      const { comparisonContext } = await import('./rerun.js');
      const options = { ...optionsOf(control, flags, signal), before, after };
      if (flags.list) return printList((listeners) => listComparedCases({ ...options, ...listeners }));
      const context = comparisonContext(before, after, options);
      await runWithReporters(flags, context, (listeners) => compare({ ...options, ...listeners }));
    }),
  );
}
