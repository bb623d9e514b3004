import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { SetupError } from '../system/setup-error.js';
import { readRows } from '../system/text-file.js';

export const CLUSTER_FILES = { large: 'large_clusters.txt', small: 'small_clusters.txt' };

/** The names in all of the files that exist, a name to a row. */
export async function readNameList(...paths: string[]): Promise<Set<string>> {
  const rows = await Promise.all(paths.map(readRows));
  return new Set(rows.flat().flatMap(({ text }) => splitNames(text)));
}

/** A cluster to a row, its representative first. */
export async function readClusters(path: string): Promise<string[][]> {
  if (!existsSync(path)) throw new SetupError(`${path} is missing. Make it with: ppdproof corpus cluster`);
  return (await readRows(path)).map(({ text }) => splitNames(text));
}

export async function readClusterSet(folder: string, set: 'core' | 'ext'): Promise<string[]> {
  const large = await readClusters(join(folder, CLUSTER_FILES.large));
  return setsOf(large, set === 'ext' ? await readClusters(join(folder, CLUSTER_FILES.small)) : [])[set];
}

/** `core` stands for the large clusters, and `ext` for the small ones that core leaves out. */
export function setsOf(large: string[][], small: string[][]): { core: string[]; ext: string[] } {
  const representatives = (clusters: string[][]) => new Set(clusters.flatMap((names) => names.slice(0, 1)));
  const core = representatives(large);
  return { core: [...core], ext: [...representatives(small)].filter((name) => !core.has(name)) };
}

// Names may hold spaces, so a space parts two only where the first has visibly ended.
function splitNames(text: string): string[] {
  return text.split(/\s*\t\s*|(?<=\.ppd(?:\.gz)?) +/i);
}
