import type { Command } from 'commander';
import { DEFAULT_TIMEOUT } from '../../model/defaults.js';
import { addStackFlags, type StackFlags } from '../flags.js';
import { EXIT } from '../interrupt.js';
import { withSandbox } from '../with-sandbox.js';

export function addInspectCommand(program: Command): void {
  const command = program
    .command('inspect')
    .description('decode printer data: its languages, settings and pages')
    .argument('<file>', 'what a printer got; it may be compressed with gzip or xz')
    .option('--suite <dir>', 'use the decoders of that suite (default: the current folder, if it is one)')
    .option('--json', 'print JSON')
    .option('--png <dir>', 'write a picture of each page there');
  addStackFlags(command).action((file: string, flags: StackFlags & { suite?: string; json?: boolean; png?: string }) =>
    withSandbox(flags, async ({ sandbox, signal }) => {
      const { inspectFile } = await import('../../decode/inspect-file.js');
      const { jobText } = await import('../../decode/job-text.js');
      const { decodeTools } = await import('../../stack/decode-tools.js');
      const { readSuiteDecoders } = await import('../../suite/decoders-file.js');
      const { openSuite } = await import('../../suite/suite.js');
      const decoders = await readSuiteDecoders(openSuite(flags.suite));
      const tools = decodeTools(sandbox, signal, { decoders, timeout: DEFAULT_TIMEOUT, sandboxes: [sandbox] });
      const job = await inspectFile(file, tools, flags.png);
      console.log(flags.json ? JSON.stringify(job, undefined, 2) : jobText(job));
      if (job.undecoded) process.exitCode = EXIT.failed;
    }),
  );
}
