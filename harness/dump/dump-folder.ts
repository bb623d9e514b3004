import { mkdir, readdir, rename, rm, rmdir } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { withLock } from '../system/lock.js';
import { removeFolder } from '../system/scratch.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import { MANIFEST_FILE, readManifest } from './manifest.js';

const DRAFT = '.ppdproof-draft';

/**
 * Lets `fill` write a dump into a draft folder, which then replaces the earlier dump. Only files that the earlier dump
 * lists as its own are ever removed. If `fill` writes no manifest, the earlier dump stays.
 */
export async function replaceDump<T>(
  folder: string,
  fill: (draft: string) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw new SetupError(`Cannot dump into ${folder}: ${messageOf(error)}. Give --outputs a new or empty folder.`);
  });
  const draft = join(folder, DRAFT);
  const work = async () => {
    await ownFiles(folder);
    await removeFolder(draft);
    await mkdir(draft);
    try {
      const result = await fill(draft);
      if (await readManifest(draft)) await swap(folder, draft);
      return result;
    } finally {
      await removeFolder(draft);
    }
  };
  return withLock(folder, work, { signal });
}

/** The files of the earlier dump. Throws if the folder holds any other file. */
async function ownFiles(folder: string): Promise<string[]> {
  const manifest = await readManifest(folder).catch(() => undefined);
  const own = new Set(manifest ? [MANIFEST_FILE, ...manifest.files] : []);
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  const files = entries
    .filter((entry) => !entry.isDirectory())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)));
  const present = files.filter((path) => !path.startsWith(`${DRAFT}/`));
  const foreign = present.find((path) => !own.has(path));
  if (foreign === undefined) return present;
  throw new SetupError(
    `${folder} holds ${foreign}, which is no part of an earlier dump. Give --outputs a new or empty folder.`,
  );
}

// At every moment the manifest in the folder lists all files there, so a run that is killed here blocks no later one.
async function swap(folder: string, draft: string): Promise<void> {
  for (const path of (await ownFiles(folder)).filter((each) => each !== MANIFEST_FILE)) {
    await rm(join(folder, path));
    if (dirname(path) !== '.') await rmdir(join(folder, dirname(path))).catch(() => undefined);
  }
  for (const path of [MANIFEST_FILE, ...((await readManifest(draft))?.files ?? [])]) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await rename(join(draft, path), join(folder, path));
  }
}
