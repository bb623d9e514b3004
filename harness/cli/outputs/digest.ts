import { stat } from 'node:fs/promises';
import { Option, type Command } from 'commander';
import type { DigestScheme } from '../../digest/digest.js';
import { messageOf, SetupError } from '../../system/setup-error.js';
import { printable } from '../../system/text/printable.js';

export function addDigestCommand(program: Command): void {
  program
    .command('digest')
    .description('print the digest, size and name of files of printer data')
    .argument('<file...>', 'what a printer got, uncompressed')
    .addOption(new Option('--scheme <name>', 'how to digest').choices(['xxh64', 'chromeos']).default('xxh64'))
    .action(async (files: string[], { scheme }: { scheme: DigestScheme }) => {
      const { digestFile } = await import('../../digest/digest.js');
      for (const file of files) {
        try {
          // A pipe has no size and no positions, and would get the digest of an empty file.
          if (scheme === 'chromeos' && !(await stat(file)).isFile()) throw new Error('it is no regular file');
          const { digest, size } = await digestFile(file, scheme);
          console.log(`${digest}\t${size}\t${printable(file)}`);
        } catch (error) {
          throw new SetupError(`Cannot digest ${file}: ${messageOf(error)}. Give a file of printer data.`);
        }
      }
    });
}
