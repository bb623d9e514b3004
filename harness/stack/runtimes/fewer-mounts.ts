import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { byBytes } from '../../system/byte-order.js';
import { orUndefined } from '../../system/or-undefined.js';
import type { Composer } from '../compose.js';
import type { Mount } from '../file-tree.js';

/** A rebuilt folder that needs no more mounts than this is left as it is. */
const MAX_MOUNTS = 16;
const MAX_COPY = { entries: 100, bytes: 1 << 20 };
/** Fontconfig compares a folder's time to the nanosecond, which a copy does not keep. */
const FONT_FOLDER = /\/fonts(\/|$)/;

/** With `lower`, an overlay mount of `source` on that folder. */
export interface LayeredMount extends Mount {
  lower?: string;
}

/**
 * The same files as `composer.tree.mounts`, with one overlay mount for each big folder that an overlay changes.
 * Undefined if there is no such folder.
 */
export function layeredMounts(composer: Composer): LayeredMount[] | undefined {
  const folders = bigFolders(composer);
  if (folders.length === 0) return undefined;
  const mounts = new Map<string, LayeredMount>(composer.tree.mounts.map((mount) => [mount.target, mount]));
  for (const { folder, original, rebuilt, unchanged } of folders) {
    // The rebuilt folder cannot be the upper layer, since its mount points would hide the original's files.
    const upper = composer.temporaryFolder();
    for (const entry of fs.readdirSync(rebuilt, { withFileTypes: true })) {
      const [source, target] = [join(rebuilt, entry.name), join(folder, entry.name)];
      if (unchanged.includes(target)) mounts.delete(target);
      else if (!entry.isDirectory()) fs.linkSync(source, join(upper, entry.name));
      else {
        fs.mkdirSync(join(upper, entry.name));
        if (!mounts.has(target)) mounts.set(target, { source, target });
      }
    }
    copyTimes(rebuilt, upper);
    mounts.set(folder, { source: upper, target: folder, lower: original });
  }
  return [...mounts.values()].sort((a, b) => byBytes(a.target, b.target));
}

/** For runtimes without overlay mounts: copies the small subfolders of each big folder, which then need no mount. */
export function copySmallFolders(composer: Composer): void {
  const { tree } = composer;
  const parents = new Set(tree.mounts.flatMap(({ target }) => ancestorsOf(target)));
  for (const { rebuilt, unchanged } of bigFolders(composer)) {
    for (const target of unchanged.filter((path) => !parents.has(path))) {
      const source = tree.onHost(target);
      const entries = orUndefined(() => smallFolderEntries(source));
      if (!entries) continue;
      copyEntries(entries, source, join(rebuilt, basename(target)));
      tree.unmountBelow(target);
    }
  }
}

/** `unchanged` are the paths at which a rebuilt folder mounts entries of the original. */
function bigFolders({ tree, rebuiltFolders }: Composer) {
  const { mounts } = tree;
  return [...rebuiltFolders].flatMap(([folder, { original, rebuilt }]) => {
    const unchanged = mounts
      .filter(({ source, target }) => dirname(target) === folder && source === join(original, basename(target)))
      .map(({ target }) => target);
    return unchanged.length > MAX_MOUNTS ? [{ folder, original, rebuilt, unchanged }] : [];
  });
}

function ancestorsOf(path: string): string[] {
  return path === '/' ? [] : [dirname(path), ...ancestorsOf(dirname(path))];
}

/** The folder and all below it, parents first. Undefined if it is too big to copy; throws if a part is unreadable. */
function smallFolderEntries(folder: string): [string, fs.Stats][] | undefined {
  const paths = [folder];
  const entries: [string, fs.Stats][] = [];
  let bytes = 0;
  for (const path of paths) {
    const status = fs.lstatSync(path);
    if (status.isDirectory()) paths.push(...fs.readdirSync(path).map((name) => join(path, name)));
    else if (status.isFile()) fs.accessSync(path, fs.constants.R_OK);
    else if (!status.isSymbolicLink()) return undefined;
    bytes += status.size;
    if (paths.length > MAX_COPY.entries || bytes > MAX_COPY.bytes || FONT_FOLDER.test(path)) return undefined;
    entries.push([path, status]);
  }
  return entries[0]?.[1].isDirectory() ? entries : undefined;
}

function copyEntries(entries: readonly [string, fs.Stats][], source: string, copy: string): void {
  const copyOf = (path: string) => copy + path.slice(source.length);
  for (const [path, status] of entries) {
    if (status.isDirectory()) fs.mkdirSync(copyOf(path), { recursive: true });
    else if (status.isFile()) fs.copyFileSync(path, copyOf(path), fs.constants.COPYFILE_FICLONE);
    else fs.symlinkSync(fs.readlinkSync(path), copyOf(path));
  }
  for (const [path] of entries) copyTimes(path, copyOf(path));
}

function copyTimes(source: string, copy: string): void {
  const { atimeMs, mtimeMs } = fs.lstatSync(source);
  fs.lutimesSync(copy, atimeMs / 1000, mtimeMs / 1000);
}
