import * as fs from 'node:fs';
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

/** Fills `ppds_core` and `ppds_ext`. Call it before replacing the cluster files, which list what the old sets held. */
export async function writeSets(
  folder: string,
  { large, small }: Clustering,
  ppds: ReadonlyMap<string, string>,
): Promise<void> {
  const sets = Object.entries(setsOf(large, small)).map(
    ([set, names]) => [join(folder, `ppds_${set}`), names] as const,
  );
  const earlier = await readNameList(join(folder, CLUSTER_FILES.large));
  for (const [path] of sets) {
    const unknownFile =
      fs.existsSync(path) && fs.readdirSync(path).find((name) => !earlier.has(name) && !ppds.has(name));
    if (unknownFile)
      throw new SetupError(
        `${path} holds ${unknownFile}, which no clustering put there. Move it, or choose another --output.`,
      );
  }
  fs.mkdirSync(folder, { recursive: true });
  for (const [path, names] of sets) {
    const draft = fs.mkdtempSync(join(folder, '.ppds-'));
    try {
      for (const name of names) fs.copyFileSync(ppds.get(name) ?? '', join(draft, name), fs.constants.COPYFILE_FICLONE);
      fs.chmodSync(draft, 0o755);
      fs.rmSync(path, { recursive: true, force: true });
      fs.renameSync(draft, path);
    } finally {
      fs.rmSync(draft, { recursive: true, force: true });
    }
  }
}
