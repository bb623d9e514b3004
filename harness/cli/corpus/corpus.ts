import type { Command } from 'commander';
import { plural, printable } from '../../system/text/printable.js';
import { addStackFlags, repeatable, type StackFlags } from '../flags.js';
import { EXIT } from '../interrupt.js';
import { withSandbox } from '../with-sandbox.js';
import { addClusterCommand } from './cluster.js';
import { addDownloadCommand } from './download.js';
import { addListCommand } from './list.js';
import { addPackCommand } from './pack.js';

export function addCorpusCommand(program: Command): void {
  const corpus = program.command('corpus').description('gather, cluster, pack and index PPDs');
  addCollectCommand(corpus);
  addDownloadCommand(corpus);
  addClusterCommand(corpus);
  addPackCommand(corpus);
  addIndexCommand(corpus);
  addListCommand(corpus);
}

interface Flags extends StackFlags {
  input?: string[];
  output: string;
  force?: boolean;
}

function addCollectCommand(corpus: Command): void {
  addStackFlags(corpus.command('collect').description('copy PPDs from any sources into one folder, under unique names'))
    .argument('[sources...]', 'as for --ppds; default: all that the stack has installed')
    .option('-i, --input <source>', 'one more source; repeatable', repeatable)
    .requiredOption('-o, --output <dir>', 'the folder to fill')
    .option('--force', 'replace files of the same name')
    .action((sources: string[], flags: Flags) =>
      withSandbox(flags, async (context) => {
        const { gatherPpds } = await import('../../corpus/gather.js');
        const { collectInto } = await import('../../corpus/collect.js');
        const ppds = await gatherPpds([...sources, ...(flags.input ?? [])], context);
        await collectInto(flags.output, ppds, { force: flags.force, signal: context.signal });
        console.log(`${plural(ppds.size, 'PPD')} in ${printable(flags.output)}`);
      }),
    );
}

function addIndexCommand(corpus: Command): void {
  const command = corpus
    .command('index')
    .description('compile PPDs into one file, from which a single printer is read without the rest')
    .argument('[paths...]', 'as --input')
    .option('-i, --input <path>', "where PPDs are; repeatable (default: the stack's)", repeatable)
    .requiredOption('-o, --output <file>', 'the index to write');
  addStackFlags(command).action(index);
}

function index(paths: string[], flags: Flags): Promise<void> {
  return withSandbox(flags, async (context) => {
    const { gatherPpds } = await import('../../corpus/gather.js');
    const { compileRecords } = await import('../../corpus/index/compile.js');
    const { writeIndex } = await import('../../corpus/index/write-index.js');
    const files = await gatherPpds([...(flags.input ?? []), ...paths], context);
    const onNote = (text: string) => console.error(printable(text));
    const count = await writeIndex(flags.output, compileRecords(files, onNote, context.signal));
    const rest = count < files.size ? `, and left out ${files.size - count}` : '';
    console.log(printable(`Indexed ${plural(count, 'PPD')} in ${flags.output}${rest}.`));
    if (count < files.size) process.exitCode = EXIT.failed;
  });
}
