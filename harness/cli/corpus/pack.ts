import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { SetupError } from '../../system/setup-error.js';
import { plural, printable } from '../../system/text/printable.js';
import { addStackFlags, repeatable, type StackFlags } from '../flags.js';
import { withSandbox } from '../with-sandbox.js';

interface PackFlags extends StackFlags {
  input?: string[];
  output?: string;
  set?: string;
  format: 'tar' | 'pyppd';
}

export function addPackCommand(corpus: Command): void {
  const command = corpus
    .command('pack')
    .description('pack PPDs into a reproducible archive')
    .argument('[paths...]', 'as --input')
    .option('-i, --input <path>', "where PPDs are; repeatable (default: the stack's)", repeatable)
    .option('-o, --output <path>', 'the archive, or a folder for it (default: the current one)')
    .option('--set <name>', 'the <set> of ppds_<set> (default: from the name of the output, else all)', setName)
    .addOption(
      new Option('--format <name>', 'a tar.xz, or a driver program for CUPS').choices(['tar', 'pyppd']).default('tar'),
    );
  addStackFlags(command).action(pack);
}

function pack(paths: string[], flags: PackFlags): Promise<void> {
  const { output, set } = targetOf(flags);
  return withSandbox(flags, async (context) => {
    const { gatherPpds } = await import('../../corpus/gather.js');
    const { packPyppd } = await import('../../corpus/pack/pyppd.js');
    const { packTar } = await import('../../corpus/pack/tar.js');
    const files = await gatherPpds([...(flags.input ?? []), ...paths], context);
    if (flags.format === 'tar') await packTar(files, set, output, context.signal);
    else await packPyppd(files, output, context.signal);
    console.log(printable(`Packed ${plural(files.size, 'PPD')} into ${output}.`));
  });
}

function targetOf({ output = './', set, format }: PackFlags): { output: string; set: string } {
  if (output.endsWith('/') || statSync(output, { throwIfNoEntry: false })?.isDirectory()) {
    set ??= 'all';
    return { output: join(output, format === 'tar' ? `ppds_${set}.tar.xz` : `${set}-ppds`), set };
  }
  const named = /^ppds_([^.]+)\.tar\.xz$/.exec(basename(output))?.[1];
  if (named && set && named !== set) {
    throw new SetupError(`${output} is the name for the set ${named}, not ${set}. Leave out --set, or rename it.`);
  }
  return { output, set: set ?? named ?? 'all' };
}

function setName(text: string): string {
  if (!/^[\p{L}\p{N}_+-]+$/u.test(text)) throw new InvalidArgumentError('Use letters, digits, _, + and -.');
  return text;
}
