import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { CLUSTER_FILES, readClusters } from '../../suite/name-lists.js';
import { openSuite } from '../../suite/suite.js';

/** Looks PPDs up in a folder's cluster files; without a folder, in the suite's, if it has any. */
export async function readRepresentatives(folder?: string) {
  const suite = folder === undefined ? openSuite() : { folder, clusters: '' };
  const read = async (file: string) => {
    const path = join(suite.folder, suite.clusters, file);
    const clusters = folder !== undefined || existsSync(path) ? await readClusters(path) : [];
    return new Map(clusters.flatMap((names) => names.map((name) => [name, names[0]])));
  };
  const large = await read(CLUSTER_FILES.large);
  const small = await read(CLUSTER_FILES.small);
  // The first PPDs of the clusters that a PPD is in; null where it is in none.
  return (name: string) => ({ large: large.get(name) ?? null, small: small.get(name) ?? null });
}
