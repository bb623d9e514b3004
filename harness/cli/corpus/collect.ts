import type { Command } from 'commander';
import { plural, printable } from '../../system/text/printable.js';
import { addStackFlags, repeatable, type StackFlags } from '../flags.js';
import { withSandbox } from '../with-sandbox.js';

interface Flags extends StackFlags {
  input?: string[];
  output: string;
  force?: boolean;
}

export function addCollectCommand(corpus: Command): void {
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
