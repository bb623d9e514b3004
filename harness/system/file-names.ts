// Node's string paths cannot hold a name that is not UTF-8. Here such a name is shown as Latin-1, and found again by that.
import { isUtf8 } from 'node:buffer';
import { lstatSync, readdirSync, readFileSync, readlinkSync, realpathSync, statSync, type Stats } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { writeAtomically } from './atomic-write.js';
import { byBytes } from './byte-order.js';
import { hashOf } from './content-hash.js';
import { cacheFolder } from './folders.js';
import { orUndefined } from './or-undefined.js';
import { messageOf, SetupError } from './setup-error.js';

export interface FolderEntry {
  name: string;
  /** Of what a link leads to. A dangling link counts as a file, so that it is reported when it is read. */
  kind: 'file' | 'folder' | 'other';
  isLink: boolean;
}

/** Each part of a path as UTF-8 if it is valid, and otherwise as Latin-1. */
export function decodeName(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString('latin1').replace(/[^/]+/g, (part) => {
    const own = Buffer.from(part, 'latin1');
    return isUtf8(own) ? own.toString() : part;
  });
}

/** What to give `node:fs` for a path from `decodeName`, or from the command line, where Node turns bad bytes into U+FFFD. */
export function diskPath(path: string): string | Buffer {
  if (!/[^\0-\x7f]/.test(path) || orUndefined(() => lstatSync(path))) return path;
  const [folder, name] = [Buffer.from(diskPath(dirname(path))), basename(path)];
  const [match, other] = (orUndefined(() => readdirSync(folder, 'buffer')) ?? []).filter(
    (each) => decodeName(each) === name || each.toString() === name,
  );
  if (other) throw new SetupError(`${path} could be several files whose names are not UTF-8. Name their folder.`);
  return match ? Buffer.concat([folder, Buffer.from('/'), match]) : path;
}

/** Returns a path with each U+FFFD replaced by the letter that is on disk. */
export function decodedPath(path: string): string {
  return decodeName(Buffer.from(diskPath(path)));
}

export function statPath(path: string): Stats | undefined {
  const onDisk = diskPath(path);
  return orUndefined(() => statSync(onDisk));
}

/** A path that any code can open: the file's own, or that of a copy in the cache if its own is not UTF-8. */
export async function openablePath(path: string): Promise<string> {
  const onDisk = diskPath(path);
  if (typeof onDisk === 'string' || !statPath(path)?.isFile()) return path;
  const copy = cacheFolder('copies', hashOf(onDisk), basename(decodeName(onDisk)));
  try {
    await writeAtomically(copy, readFileSync(onDisk), { durable: false });
  } catch (error) {
    throw new SetupError(`Cannot copy ${path}, whose path is not UTF-8: ${messageOf(error)}. Rename it.`);
  }
  return copy;
}

/** If `path` is a link that leads to no file: the reason, for a message. */
export function danglingLink(path: string): string | undefined {
  const target = statPath(path) ? undefined : orUndefined(() => readlinkSync(diskPath(path), 'buffer'));
  return target && `it is a link to ${decodeName(target)}, which cannot be found`;
}

/** Sorted by name. An unreadable folder is empty. */
export function listFolder(folder: string): FolderEntry[] {
  const onDisk = diskPath(folder);
  const names = new Set<string>();
  return (orUndefined(() => readdirSync(onDisk, { withFileTypes: true, encoding: 'latin1' })) ?? [])
    .map((entry): FolderEntry => {
      const name = decodeName(Buffer.from(entry.name, 'latin1'));
      if (names.has(name))
        throw new SetupError(`${join(folder, name)} is there twice, in UTF-8 and in Latin-1. Rename one of them.`);
      names.add(name);
      const isLink = entry.isSymbolicLink();
      const status = isLink ? statPath(join(folder, name)) : entry;
      return { name, isLink, kind: !status || status.isFile() ? 'file' : status.isDirectory() ? 'folder' : 'other' };
    })
    .sort((a, b) => byBytes(a.name, b.name));
}

/** Every file and dangling link below a folder. A folder that links lead to more than once is entered once. */
export function walkFolder(folder: string, seen = new Set<string>()): string[] {
  const real = orUndefined(() => realpathSync.native(diskPath(folder), 'latin1'));
  if (real === undefined || seen.has(real)) return [];
  seen.add(real);
  return listFolder(folder).flatMap(({ name, kind }) =>
    kind === 'folder' ? walkFolder(join(folder, name), seen) : kind === 'file' ? [join(folder, name)] : [],
  );
}

/** macOS puts a `._name` beside each file that it copies, and Emacs locks a file with a dangling link `.#name`. */
export function isSidecar(path: string): boolean {
  return /^\.[_#]/.test(basename(path));
}
