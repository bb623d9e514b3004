import type { Command } from 'commander';
import type { Query } from '../../corpus/index/printer-index.js';
import { printable } from '../../system/text/printable.js';
import { EXIT } from '../interrupt.js';

interface ListFlags extends Query {
  clusters?: string;
  json?: boolean;
}

export function addListCommand(corpus: Command): void {
  corpus
    .command('list')
    .description('find printers in an index, and the PPDs that stand for them')
    .argument('<index>', 'a file that `corpus index` wrote')
    .option('--maker <text>', 'part of the manufacturer')
    .option('--model <text>', 'part of the model name or nickname')
    .option('--filter <text>', "part of a filter's name")
    .option('--name <ppd>', 'the whole name of a PPD')
    .option('--clusters <dir>', "the folder of the two cluster files (default: the suite's)")
    .option('--json', 'print the whole records')
    .action(list);
}

async function list(path: string, { clusters, json, ...query }: ListFlags): Promise<void> {
  const { PrinterIndex, search } = await import('../../corpus/index/printer-index.js');

  const { readRepresentatives } = await import('../../corpus/index/representatives.js');
  const representativesOf = await readRepresentatives(clusters);
  const lines = PrinterIndex.with(path, (index) =>
    search(index, query).map((slot) => {
      const { name, maker, model, filters } = index.summary(slot);
      const { large, small } = representativesOf(name);
      if (json) return JSON.stringify({ ...index.record(slot), clusters: { large, small } });
      return [name, maker, model, filters.join(','), large, small].map((cell) => printable(cell || '-')).join('\t');
    }),
  );
  if (json) console.log(`[${lines.join(',\n')}]`);
  else if (lines.length > 0)
    console.log(['ppd\tmaker\tmodel\tfilters\tlarge cluster\tsmall cluster', ...lines].join('\n'));
  if (lines.length > 0) return;
  console.error(printable(`No printer in ${path} matches.`));
  process.exitCode = EXIT.failed;
}
