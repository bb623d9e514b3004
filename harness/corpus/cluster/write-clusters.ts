import {
  constants,
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  chmodSync,
} from 'node:fs';
import { join } from 'node:path';
import { CLUSTER_FILES, readNameList, setsOf } from '../../suite/name-lists.js';
import { writeAllAtomically } from '../../system/atomic-write.js';
import { SetupError } from '../../system/setup-error.js';
import type { Clustering } from './cluster.js';

export async function writeClusterFiles(folder: string, clustering: Clustering): Promise<void> {
  const text = (clusters: string[][]) => clusters.map((names) => `${names.join('\t')}\n`).join('');
  await writeAllAtomically(
    new Map((['large', 'small'] as const).map((size) => [join(folder, CLUSTER_FILES[size]), text(clustering[size])])),
  );
}

/** Fills the folders `ppds_core` and `ppds_ext`. Call it before the cluster files are replaced, which vouch for the old sets. */
export async function writeSets(
  folder: string,
  { large, small }: Clustering,
  ppds: ReadonlyMap<string, string>,
): Promise<void> {
  const sets = Object.entries(setsOf(large, small)).map(([set, names]) => ({
    path: join(folder, `ppds_${set}`),
    names,
  }));
  const earlier = await readNameList(join(folder, CLUSTER_FILES.large));
  for (const { path } of sets) {
    const stranger = existsSync(path) && readdirSync(path).find((name) => !earlier.has(name) && !ppds.has(name));
    if (stranger)
      throw new SetupError(
        `${path} holds ${stranger}, which no clustering put there. Move it, or choose another --output.`,
      );
  }
  mkdirSync(folder, { recursive: true });
  for (const { path, names } of sets) {
    const draft = mkdtempSync(join(folder, '.ppds-'));
    try {
      for (const name of names) copyFileSync(ppds.get(name) ?? '', join(draft, name), constants.COPYFILE_FICLONE);
      chmodSync(draft, 0o755);
      rmSync(path, { recursive: true, force: true });
      renameSync(draft, path);
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
  }
}
