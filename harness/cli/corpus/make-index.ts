import type { Command } from 'commander';
import { plural, printable } from '../../system/text/printable.js';
import { addStackFlags, repeatable, type StackFlags } from '../flags.js';
import { EXIT } from '../interrupt.js';
import { withSandbox } from '../with-sandbox.js';

interface IndexFlags extends StackFlags {
  input?: string[];
  output: string;
}

export function addIndexCommand(corpus: Command): void {
  const command = corpus
    .command('index')
    .description('compile PPDs into one file, from which a single printer is read without the rest')
    .argument('[paths...]', 'as --input')
    .option('-i, --input <path>', "where PPDs are; repeatable (default: the stack's)", repeatable)
    .requiredOption('-o, --output <file>', 'the index to write');
  addStackFlags(command).action(index);
}

function index(paths: string[], flags: IndexFlags): Promise<void> {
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
