import { randomBytes } from 'node:crypto';
import { mkdir, readdir, readlink, rename, rm, symlink } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { cacheFolder } from '../../system/folders.js';
import { withLock } from '../../system/lock.js';
import { removeFolder } from '../../system/scratch.js';

export interface StoreOptions {
  fresh?: boolean;
  signal?: AbortSignal;
  onNote?: (text: string) => void;
}

/** A root file system in the cache folder. It never changes: a rebuild makes another, with another id. */
export interface StoredRoot {
  root: string;
  id: string;
}

const CURRENT = 'current';

export async function findStoredRoot(key: string): Promise<StoredRoot | undefined> {
  const id = await readlink(cacheFolder('stacks', key, CURRENT)).catch(() => undefined);
  return id ? { root: cacheFolder('stacks', key, id), id } : undefined;
}

/** Only a finished build is linked as current. One process builds, and the others wait and use its result. */
export async function storedRoot(
  key: string,
  build: (root: string) => Promise<void>,
  { fresh = false, signal, onNote }: StoreOptions,
): Promise<StoredRoot> {
  const seen = await findStoredRoot(key);
  if (seen && !fresh) return seen;
  const folder = cacheFolder('stacks', key);
  const onWait = () => onNote?.('Another ppdproof is building this stack; waiting for it.');
  const buildOnce = async () => {
    const current = await findStoredRoot(key);
    if (current && current.id !== seen?.id) return current;
    // The build before this one stays, since a run may be using it.
    for (const name of await readdir(folder)) {
      if (name !== CURRENT && name !== current?.id) await removeFolder(join(folder, name));
    }
    const root = join(folder, randomBytes(8).toString('hex'));
    await mkdir(root);
    try {
      await build(root);
    } catch (error) {
      await removeFolder(root);
      throw error;
    }
    const link = join(folder, 'next');
    await rm(link, { force: true });
    await symlink(basename(root), link);
    await rename(link, join(folder, CURRENT));
    return { root, id: basename(root) };
  };
  return withLock(folder, buildOnce, { signal, onWait });
}
