import type { Command } from 'commander';
import { printable } from '../../system/text/printable.js';
import { addStackFlags, positiveInteger, type StackFlags } from '../flags.js';
import { interruptibly } from '../interrupt.js';
import { sandboxOptions } from '../with-sandbox.js';

export function addWorkerCommand(program: Command): void {
  const command = program
    .command('worker')
    .description('print the cases of runs on other machines, until Ctrl-C')
    .requiredOption('--queue <url>', 'the Redis server that those runs use, as redis://…');
  addStackFlags(command)
    .option('-j, --jobs <n>', 'cases at a time (default: one for each core)', positiveInteger)
    .action(({ queue, jobs, ...flags }: StackFlags & { queue: string; jobs?: number }) =>
      interruptibly(async (signal) => {
        const { work } = await import('../../workers/queue/worker.js');
        await work({
          ...(await sandboxOptions(flags)),
          queue,
          jobs,
          signal,
          onNote: (text) => console.log(printable(text)),
        });
      }),
    );
}
