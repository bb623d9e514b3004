import { readFile } from 'node:fs/promises';
import { Option, type Command } from 'commander';
import type { FakePrinter, Job, PrinterAddress } from '../../../fake-printer/index.js';
import { hasCode, messageOf, SetupError } from '../../system/setup-error.js';
import { printable } from '../../system/text/printable.js';
import { EXIT } from '../interrupt.js';

interface Flags {
  readonly port?: string;
  readonly ipp?: string;
  readonly host: string;
  readonly output: string;
  readonly persona?: string;
}

export function addFakePrinterCommand(program: Command): void {
  program
    .command('fake-printer')
    .description('listen as a socket (JetDirect) or IPP printer and save each job to a file')
    .option('--port <port>', 'TCP port; 0 picks a free one (default: 9100, or 8631 with --ipp)')
    .option('--host <host>', 'address to listen on', '127.0.0.1')
    .option('--output <dir>', 'folder for the job files', '.')
    .option('--persona <name|file>', 'how the printer answers: a built-in persona or a JSON file (default: silent)')
    .addOption(new Option('--ipp <file>', "speak IPP, with a printer's saved attributes").conflicts('persona'))
    .action(async (given: Flags) => {
      const flags = { ...given, port: given.port ?? (given.ipp === undefined ? '9100' : '8631') };
      const printer = await start(flags);
      const stopped = nextSignal();
      printer.on('job', (job) => console.log(describeJob(job)));
      printer.on('refusal', (message) => console.log(`refused: ${printable(message)}`));
      console.log(`Listening on ${uriOf(printer.address, flags)}, saving jobs in ${flags.output}. Stop with Ctrl-C.`);
      const signal = await stopped;
      await printer.close();
      if (signal === 'SIGINT') process.exitCode = EXIT.interrupted;
    });
}

async function start(flags: Flags & { port: string }): Promise<FakePrinter> {
  if (!/^\d+$/.test(flags.port) || Number(flags.port) > 65535) {
    throw new SetupError(`--port must be a number from 0 to 65535, but got "${flags.port}".`);
  }
  // Node takes an empty host to mean every interface, which an unset shell variable must not cause.
  if (flags.host === '') throw new SetupError('--host is empty. Give an address of this machine, such as 127.0.0.1.');

  const { FakePrinter } = await import('../../../fake-printer/index.js');
  const { readPersona } = await import('../../suite/persona-file.js');
  const behaviour =
    flags.ipp === undefined
      ? { persona: await readPersona(flags.persona ?? 'silent') }
      : { attributes: await readAttributes(flags.ipp) };
  try {
    return await FakePrinter.start({
      directory: flags.output,
      listen: { port: Number(flags.port), host: flags.host },
      ...behaviour,
    });
  } catch (error) {
    throw new SetupError(startErrorText(error, flags), { cause: error });
  }
}

async function readAttributes(file: string): Promise<Buffer> {
  const problem = (await import('../../corpus/attributes-file.js')).attributesProblem(file);
  if (problem) throw new SetupError(`Cannot read ${file}: ${problem}`);
  return readFile(file);
}

function startErrorText(error: unknown, { port, host, output }: Flags): string {
  if (error instanceof Error && 'path' in error) {
    return `Cannot save jobs in "${output}": ${error.message}. Choose another folder with --output.`;
  }
  if (hasCode(error, 'EADDRINUSE')) {
    return `Port ${port} on ${host} is in use. Choose another with --port, or --port 0 for any free one.`;
  }
  if (hasCode(error, 'EACCES')) return `Not allowed to listen on port ${port}. Choose one above 1023 with --port.`;
  return `Cannot listen on ${host}: ${messageOf(error)}. Give --host an address of this machine, such as 127.0.0.1.`;
}

function nextSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    const stop = (signal: NodeJS.Signals) => {
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolve(signal);
    };
    process.on('SIGINT', stop).on('SIGTERM', stop);
  });
}

function uriOf(address: PrinterAddress, { ipp }: Flags): string {
  if ('path' in address) return address.path;
  const host = `${address.host.includes(':') ? `[${address.host}]` : address.host}:${address.port}`;
  return ipp === undefined ? `socket://${host}` : `ipp://${host}/ipp/print`;
}

function describeJob({ file, size, outcome, error, attributes = [] }: Job): string {
  const lines = attributes.map(({ name, syntax, values }) => printable(`  ${name} (${syntax}) = ${values.join()}`));
  return [`${file}  ${size} bytes  ${outcome}${error === undefined ? '' : `: ${error}`}`, ...lines].join('\n');
}
