import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { SetupError } from '../system/setup-error.js';
import { readDataFile } from './data-file.js';
import { CLUSTER_FILES, readClusterSet } from './name-lists.js';
import { controlNames, packedSets, type Suite } from './suite.js';

const paths = z.union([z.string().min(1), z.array(z.string().min(1)).min(1)]);
const controlFile = z.strictObject({
  path_ppds: paths.optional(),
  path_docs: paths.optional(),
  path_digests: z.string().min(1).optional(),
  threads_count: z.int().positive().optional(),
  stack: z.string().min(1).optional(),
  timeout: z.number().positive().optional(),
});

/** Where PPDs come from: a path, some or all of those that the stack has installed. */
export type PpdSelection = { kind: 'path'; path: string } | { kind: 'installed'; names?: string[] };

/** A named run of a suite, with absolute paths. */
export interface Control {
  name: string;
  ppds: PpdSelection[];
  docs: string[];
  digests: string;
  jobs?: number;
  stack?: string;
  timeout?: number;
}

export function defaultControlName(suite: Suite): string {
  const [only, ...others] = testControlNames(suite);
  return only !== undefined && others.length === 0 ? only : 'core_test';
}

/** Those with a file, and one for each set that the suite has. */
export function testControlNames(suite: Suite): string[] {
  const sets = [...packedSets(suite.folder), ...(hasClusters(suite) ? ['core', 'ext'] : [])];
  return [...new Set([...controlNames(suite.folder), ...sets.map((set) => `${set}_test`)])];
}

/** `control/<name>.toml`, where `<set>_test` needs no file if the suite has that set. */
export async function readControl(suite: Suite, name: string): Promise<Control> {
  const known = testControlNames(suite);
  if (!known.includes(name)) {
    const choice = known.length > 0 ? `Choose one of: ${known.join(', ')}` : 'Add one, or give --ppds';
    throw new SetupError(`The suite ${suite.folder} has no control ${name}. ${choice}.`);
  }
  const file = (await readDataFile(join(suite.folder, 'control', `${name}.toml`), controlFile)) ?? {};
  const inSuite = (path: string) => resolve(suite.folder, path);
  const ppds = [file.path_ppds ?? `ppds_${name.replace(/_test$/, '')}`].flat();
  return {
    name,
    ppds: await Promise.all(ppds.map((path) => selectPpds(suite, path))),
    docs: [file.path_docs ?? suite.docs].flat().map(inSuite),
    digests: inSuite(file.path_digests ?? 'digests'),
    jobs: file.threads_count,
    stack: file.stack && !/^(host$|debian:|image:)/.test(file.stack) ? inSuite(file.stack) : file.stack,
    timeout: file.timeout,
  };
}

async function selectPpds(suite: Suite, entry: string): Promise<PpdSelection> {
  if (entry.startsWith('installed:')) return { kind: 'path', path: entry };
  const path = resolve(suite.folder, entry);
  const existing = [path, `${path}.tar.xz`].find((each) => existsSync(each));
  if (existing) return { kind: 'path', path: existing };
  if (entry === 'ppds_all') return { kind: 'installed' };
  if (entry !== 'ppds_core' && entry !== 'ppds_ext') return { kind: 'path', path };
  const set = entry === 'ppds_core' ? 'core' : 'ext';
  return { kind: 'installed', names: await readClusterSet(join(suite.folder, suite.clusters), set) };
}

function hasClusters(suite: Suite): boolean {
  return suite.layout === 'ppdproof' && existsSync(join(suite.folder, suite.clusters, CLUSTER_FILES.large));
}
