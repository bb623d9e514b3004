import { readdir, stat, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { removeFolder } from './scratch.js';

const KEPT_MS = 14 * 24 * 3600 * 1000;

/** Returns a folder's path and marks it as used. If it is new, first removes long-unused folders of the same kind. */
export async function recentlyUsed(parent: string, kind: string, name: string): Promise<string> {
  const [path, now] = [join(parent, kind + name), new Date()];
  await utimes(path, now, now)
    .catch(async () => {
      for (const other of (await readdir(parent)).filter((each) => each.startsWith(kind)))
        if (Date.now() - (await stat(join(parent, other))).mtimeMs > KEPT_MS) await removeFolder(join(parent, other));
    })
    // A failed clean-up does not affect the cache's use.
    .catch(() => undefined);
  return path;
}
