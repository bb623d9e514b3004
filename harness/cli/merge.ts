import type { Command } from 'commander';
import { comparisonLines } from '../report/changes.js';
import { summaryLines } from '../report/summary.js';
import { failsOnWarnings } from '../model/results.js';
import type { MergeOptions } from '../run/merge/merge.js';
import { report } from './run-with-reporters.js';
import { addReportFlags, type ReportFlags } from './case-flags.js';
import { interruptibly } from './interrupt.js';
import { compareCommand, explainCommand, rerunCommand } from './rerun.js';

export function addMergeCommand(program: Command): void {
  const command = program
    .command('merge')
    .description('put the shards of a run or a comparison together into one report')
    .argument('<results...>', "what each shard's --json wrote")
    .option('-u, --update', 'record the digests of all shards')
    .option('--digests <dir>', "where -u records (default: the control's folder)")
    .option('--suite <dir>', 'whose control that is (default: the current folder if it is a suite, else the bundled)');
  addReportFlags(command).action((files: string[], flags: ReportFlags & Omit<MergeOptions, 'files'>) =>
    interruptibly(async () => {
      const { mergeShards, readShards } = await import('../run/merge/merge.js');
      const { NOT_RECORDED } = await import('../suite/record-results.js');
      const shards = await readShards(files);
      const { options, sides: [before, after] = [], controlDumps } = shards[0].shard;
      const isComparison = before !== undefined && after !== undefined;
      const rerun = isComparison ? compareCommand(before, after, options) : rerunCommand(options, controlDumps);
      await report(flags, {
        rerun,
        work: async ({ onEvent }) => {
          const results = await mergeShards(shards, flags);
          if (flags.update && failsOnWarnings(results)) onEvent?.({ type: 'note', text: NOT_RECORDED });
          return results;
        },
        summary: (results) =>
          isComparison
            ? comparisonLines(results, rerun)
            : summaryLines(results, rerun, explainCommand(options, results)),
      });
    }),
  );
}
