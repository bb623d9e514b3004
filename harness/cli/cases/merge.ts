import type { Command } from 'commander';
import type { MergeOptions } from '../../run/merge/merge.js';
import { interruptibly } from '../interrupt.js';
import { addReportFlags } from './case-flags.js';

export function addMergeCommand(program: Command): void {
  const command = program
    .command('merge')
    .description('put the shards of a run or a comparison together into one report')
    .argument('<results...>', "what each shard's --json wrote")
    .option('-u, --update', 'record the digests of all shards')
    .option('--digests <dir>', "where -u records (default: the control's folder)")
    .option('--suite <dir>', 'whose control that is (default: the current folder if it is a suite, else the bundled)');
  addReportFlags(command).action((files: string[], flags: Omit<MergeOptions, 'files'>) =>
    interruptibly(async () => {
      const { mergeShards, readShards } = await import('../../run/merge/merge.js');
      const { failsOnWarnings } = await import('../../model/results.js');
      const { NOT_RECORDED } = await import('../../suite/record-results.js');
      const { runWithReporters } = await import('./run-with-reporters.js');
      const { comparisonContext, runContext } = await import('./rerun.js');
      const shards = await readShards(files);
      const { options, sides: [before, after] = [], controlDumps } = shards[0].shard;
      const context = before && after ? comparisonContext(before, after, options) : runContext(options, controlDumps);
      await runWithReporters(flags, context, async ({ onEvent }) => {
        const results = await mergeShards(shards, flags);
        if (flags.update && failsOnWarnings(results)) onEvent?.({ type: 'note', text: NOT_RECORDED });
        return results;
      });
    }),
  );
}
