import { Option, type Command } from 'commander';
import { SetupError } from '../../system/setup-error.js';
import { repeatable } from '../flags.js';
import { interruptibly } from '../interrupt.js';
import { addCaseFlags, optionsOf, type CompareFlags } from './case-flags.js';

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
    .description('explain what changed between two stacks, dumps or builds, and in which filter')
    .argument('[before]', 'a stack or a dump; with overlays, one stack or none is enough')
    .argument('[after]', 'a stack or a dump; --overlay goes on this side')
    .argument('[control]', "a named run of the suite (default: a dump's cases, or core_test)");
  addCaseFlags(command)
    .option('--before-overlay <path>', 'like --overlay, for the side before; repeatable', repeatable)
    .option('--digests <dir>', 'take the intermittent known failures from this folder')
    .option('--debug', 'has no effect: a comparison replays whatever it needs to');
  for (const flag of ONLY_FOR_RUN) {
    const option = new Option(flag).hideHelp();
    command.addOption(option).on(`option:${option.name()}`, () => {
      throw new SetupError(`${option.long} concerns one stack, not a comparison. Give it to: ppdproof run`);
    });
  }
  command.action(() =>
    interruptibly(async (signal) => {
      const { compare, listComparedCases } = await import('../../compare/compare.js');
      const { printList, runWithReporters } = await import('./run-with-reporters.js');
      const { comparisonContext } = await import('./rerun.js');
      const { nameSides } = await import('../../compare/name-sides.js');
      const { compareArguments } = await import('./compare-arguments.js');
      const flags = command.opts<CompareFlags>();
      const { control, ...sides } = compareArguments(command.args, flags);
      const options = await nameSides({
        ...optionsOf(control, flags, signal),
        ...sides,
        beforeOverlays: flags.beforeOverlay,
      });
      if (flags.list) return printList((listeners) => listComparedCases({ ...options, ...listeners }));
      const context = comparisonContext(options.before, options.after, options);
      await runWithReporters(flags, context, (listeners) => compare({ ...options, ...listeners }));
    }),
  );
}
