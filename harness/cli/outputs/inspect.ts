import { InvalidArgumentError, type Command } from 'commander';
import { DEFAULT_TIMEOUT } from '../../model/defaults.js';
import { SetupError } from '../../system/setup-error.js';
import { addStackFlags, type StackFlags } from '../flags.js';
import { EXIT } from '../interrupt.js';
import { withSandbox } from '../with-sandbox.js';

interface InspectFlags extends StackFlags {
  suite?: string;
  json?: boolean;
  png?: string;
  dpi?: number | 'native';
}

function resolution(text: string): number | 'native' {
  if (text !== 'native' && !/^[1-9]\d{0,3}$/.test(text))
    throw new InvalidArgumentError('Give dots per inch as a whole number, such as 600, or "native".');
  return text === 'native' ? text : Number(text);
}

export function addInspectCommand(program: Command): void {
  const command = program
    .command('inspect')
    .description('decode printer data: its languages, settings and pages')
    .argument('<file>', 'what a printer got; it may be compressed with gzip or xz')
    .option('--suite <dir>', 'use the decoders of that suite (default: the current folder, if it is one)')
    .option('--json', 'print JSON')
    .option('--png <dir>', 'write a picture of each page there')
    .option('--dpi <n|native>', "the pictures' resolution; native is the printer's own (default: 150)", resolution);
  addStackFlags(command).action((file: string, flags: InspectFlags) =>
    withSandbox(flags, async ({ sandbox, signal }) => {
      if (flags.dpi && flags.png === undefined)
        throw new SetupError('--dpi is the resolution of the pictures. Add --png DIR.');
      const { inspectFile } = await import('../../decode/inspect-file.js');
      const { jobText } = await import('../../decode/job-text.js');
      const { decodeTools } = await import('../../stack/decode-tools.js');
      const { readSuiteDecoders } = await import('../../suite/decoders-file.js');
      const { openSuite } = await import('../../suite/suite.js');
      const decoders = await readSuiteDecoders(openSuite(flags.suite));
      const tools = decodeTools(sandbox, signal, { decoders, timeout: DEFAULT_TIMEOUT, sandboxes: [sandbox] });
      const job = await inspectFile(file, tools, flags.png, flags.dpi);
      console.log(flags.json ? JSON.stringify(job, undefined, 2) : jobText(job));
      if (job.undecoded) process.exitCode = EXIT.failed;
    }),
  );
}
