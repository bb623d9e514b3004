import { join } from 'node:path';
import type { Command } from 'commander';
import type { RunOptions } from '../../plan/settings.js';
import { messageOf, SetupError } from '../../system/setup-error.js';
import { printable } from '../../system/text/printable.js';
import { shellLine } from '../../system/text/shell-quote.js';
import { addStackFlags, positiveInteger, type StackFlags } from '../flags.js';
import { interruptibly } from '../interrupt.js';

type Flags = StackFlags & Pick<RunOptions, 'jobs' | 'grep'>;

export function addMigrateCommand(program: Command): void {
  const command = program
    .command('migrate')
    .description("copy a suite of ChromeOS's harness into our layout, and record its digests anew")
    .argument('<from>', 'the ChromeOS suite, which stays as it is')
    .argument('<to>', 'a new folder');
  addStackFlags(command)
    .option('-j, --jobs <n>', 'cases at a time (default: one for each core)', positiveInteger)
    .option('--grep <regexp>', 'record only cases whose "ppd › document" matches')
    .action((from: string, to: string, flags: Flags) =>
      interruptibly((signal) =>
        migrate(from, { ...flags, suite: to, packages: flags.package, overlays: flags.overlay, signal }),
      ),
    );
}

async function migrate(from: string, options: RunOptions & { suite: string }): Promise<void> {
  const { migrateSuite, OLD_DIGESTS } = await import('../../suite/migrate-suite.js');
  const { selectionWords } = await import('../cases/rerun.js');
  const controls = await migrateSuite(from, options.suite);
  const stack = options.stack ? ['--stack', options.stack] : [];
  const commands = (names: string[], ...more: string[]) =>
    names.map((name) => `  ${shellLine(['ppdproof', 'run', name, ...selectionWords(options), ...stack, ...more])}`);
  printLines(
    `Copied ${from} to ${options.suite}.`,
    "MD5 digests cannot be converted, so every case is printed again: the new digests are of today's stack.",
    `The old ones are kept in ${join(options.suite, OLD_DIGESTS)}, which no run reads.`,
  );
  const pending = [...controls];
  try {
    for (const control of await controlsWithCases(controls, options)) {
      printLines('', `Recording ${control}`);
      await record({ ...options, control, update: true });
      if (options.signal?.aborted) return;
      pending.splice(pending.indexOf(control), 1);
    }
    printLines('', 'Verify with:', ...commands(controls));
  } finally {
    if (pending.length > 0)
      printLines('', 'The copy is whole. Record the remaining sets with:', ...commands(pending, '-u'));
  }
}

/** A run rejects a pattern that matches nothing, but here it need only match in one of the sets. */
async function controlsWithCases(controls: string[], options: RunOptions): Promise<string[]> {
  if (options.grep === undefined) return controls;
  const { listCases } = await import('../../run/run.js');
  const matching: string[] = [];
  const errors: string[] = [];
  for (const control of controls) {
    // Without the pattern first, so that an unreadable set is not taken for one with no match.
    await listCases({ ...options, control, grep: undefined });
    await listCases({ ...options, control }).then(
      () => matching.push(control),
      (error: unknown) => errors.push(messageOf(error)),
    );
  }
  if (matching.length === 0) throw new SetupError(errors[0]);
  return matching;
}

async function record(options: RunOptions): Promise<void> {
  const { run } = await import('../../run/run.js');
  const { runWithReporters } = await import('../cases/run-with-reporters.js');
  const { runContext } = await import('../cases/rerun.js');
  await runWithReporters({}, runContext(options), (listeners) => run({ ...options, ...listeners }));
}

function printLines(...lines: string[]): void {
  console.log(lines.map(printable).join('\n'));
}
