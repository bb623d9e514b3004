import { join } from 'node:path';
import type { Command } from 'commander';
import { printable } from '../../system/text/printable.js';
import { shellLine } from '../../system/text/shell-quote.js';

export function addInitCommand(program: Command): void {
  program
    .command('init')
    .description('start a suite for your own PPDs')
    .argument('<dir>', 'files that are there already stay as they are')
    .option('--ppds <source...>', 'PPDs, or folders or archives of them (default: a new folder in the suite)')
    .action(async (folder: string, { ppds = [] }: { ppds?: string[] }) => {
      const { CONTROL_FILE, PPD_FOLDER, startSuite } = await import('../../suite/start-suite.js');
      const kept = await startSuite(folder, ppds);
      const run = shellLine(['ppdproof', 'run', '--suite', folder]);
      const lines = [
        `Started a suite in ${folder}.`,
        ...kept.map((name) => `Kept ${join(folder, name)} as it was.`),
        ...(ppds.length === 0 ? [`Put your PPDs in ${join(folder, PPD_FOLDER)}.`] : []),
        ...(ppds.length > 0 && kept.includes(CONTROL_FILE) ? [`Add your PPDs to path_ppds in ${CONTROL_FILE}.`] : []),
        'Record what they print today:',
        `  ${run} -u`,
        'After each change, verify it:',
        `  ${run}`,
        'If the PPDs need filters of your own, add --overlay DIR, as `make install DESTDIR=DIR` leaves it.',
      ];
      console.log(lines.map(printable).join('\n'));
    });
}
