import { join, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { CLUSTER_SCHEMES, type ClusterSchemeName } from '../../corpus/cluster/schemes.js';
import { SetupError } from '../../system/setup-error.js';
import { plural, printable } from '../../system/text/printable.js';
import { addStackFlags, repeatable, type StackFlags } from '../flags.js';
import { withSandbox, type CommandContext } from '../with-sandbox.js';

interface Flags extends StackFlags {
  input?: string[];
  output: string;
  scheme: ClusterSchemeName;
  sets: boolean;
}

export function addClusterCommand(corpus: Command): void {
  addStackFlags(corpus.command('cluster').description('compute the core and ext sets'))
    .option('-i, --input <source>', 'as for --ppds; repeatable; default: all that the stack has installed', repeatable)
    .requiredOption('-o, --output <dir>', 'for the two cluster files, ppds_core/ and ppds_ext/')
    .addOption(new Option('--scheme <name>', 'what tells clusters apart').choices(CLUSTER_SCHEMES).default('default'))
    .option('--no-sets', 'write the cluster files only')
    .action((flags: Flags) => withSandbox(flags, (context) => cluster(flags, context)));
}

async function cluster({ input = [], output, scheme, sets }: Flags, context: CommandContext): Promise<void> {
  const { gatherPpds } = await import('../../corpus/gather.js');
  const { clusterPpds } = await import('../../corpus/cluster/cluster.js');
  const { writeClusterFiles, writeSets } = await import('../../corpus/cluster/write-clusters.js');
  const ppds = await gatherPpds(input, context);
  const setFolders = sets ? ['ppds_core/', 'ppds_ext/'].map((name) => join(resolve(output), name)) : [];
  const inputInSet = [...ppds.values()].find((file) => setFolders.some((folder) => file.startsWith(folder)));
  if (inputInSet)
    throw new SetupError(`${inputInSet} is an input, and its folder would be replaced. Choose another --output.`);

  const clustering = await clusterPpds(ppds, scheme);
  const { large, small, unreadable } = clustering;
  for (const { name, problem } of unreadable) console.error(printable(`${name}: ${problem}; it is left out`));
  if (large.length === 0) throw new SetupError('None of the PPDs can be read. Look at one with: ppdproof ppd lint');
  context.signal.throwIfAborted();
  if (sets) await writeSets(output, clustering, ppds);
  await writeClusterFiles(output, clustering);
  const clusters = `${plural(large.length, 'large cluster')} and ${plural(small.length, 'small one')}`;
  console.log(`${plural(ppds.size - unreadable.length, 'PPD')} in ${clusters}; ${unreadable.length} unreadable`);
}
