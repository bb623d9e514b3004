import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { SetupError } from '../system/setup-error.js';
import { readRows } from '../system/text/text-file.js';
import { wildcard } from '../system/text/wildcard.js';

export const CLUSTER_FILES = { large: 'large_clusters.txt', small: 'small_clusters.txt' };

/** A name in one of a suite's lists. */
export interface ListEntry {
  pattern: string;
  /** `file:line`. */
  place: string;
}

/** PPD names, in which `*` stands for any text. */
export class NameList {
  readonly patterns: string[];

  constructor(readonly entries: readonly ListEntry[] = []) {
    this.patterns = [...new Set(entries.map(({ pattern }) => pattern))];
  }

  has(name: string): boolean {
    return this.patterns.some((pattern) => matchesName(pattern, name));
  }
}

export function matchesName(pattern: string, name: string): boolean {
  return pattern === name || (pattern.includes('*') && wildcard(pattern, 's').test(name));
}

/** The names in all of the files that exist, a name to a row. */
export async function readNameList(...paths: string[]): Promise<NameList> {
  const rows = (await Promise.all(paths.map(readRows))).flat();
  return new NameList(rows.flatMap(({ text, place }) => splitNames(text).map((pattern) => ({ pattern, place }))));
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
