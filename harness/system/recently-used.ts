import { readdir, stat, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { removeFolder } from './scratch.js';

const KEPT_MS = 14 * 24 * 3600 * 1000;

/** The path of a folder in `parent`, marked as used. Before a new one is made, those of its kind go that nobody uses. */
export async function recentlyUsed(parent: string, kind: string, name: string): Promise<string> {
  const [path, now] = [join(parent, kind + name), new Date()];
  await utimes(path, now, now)
    .catch(async () => {
      for (const other of (await readdir(parent)).filter((each) => each.startsWith(kind)))
        if (Date.now() - (await stat(join(parent, other))).mtimeMs > KEPT_MS) await removeFolder(join(parent, other));
    })
    // A cache that cannot be tidied still serves.
    .catch(() => undefined);
  return path;
}
