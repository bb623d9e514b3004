import type { Command } from 'commander';
import { addStackFlags, type StackFlags } from './flags.js';
import { EXIT } from './interrupt.js';
import { withSandbox } from './with-sandbox.js';

export function addInspectCommand(program: Command): void {
  const command = program
    .command('inspect')
    .description('decode printer data: its languages, settings and pages')
    .argument('<file>', 'what a printer got; it may be compressed with gzip or xz')
    .option('--json', 'print JSON')
    .option('--png <dir>', 'write a picture of each page there');
  addStackFlags(command).action((file: string, flags: StackFlags & { json?: boolean; png?: string }) =>
    withSandbox(flags, async ({ sandbox, signal }) => {
      const { inspectFile } = await import('../pdl/inspect-file.js');
      const { jobText } = await import('../pdl/job-text.js');
      const { decodeTools } = await import('../stack/decode-tools.js');
      const job = await inspectFile(file, decodeTools(sandbox, signal), flags.png);
      console.log(flags.json ? JSON.stringify(job, undefined, 2) : jobText(job));
      if (job.undecoded) process.exitCode = EXIT.failed;
    }),
  );
}
