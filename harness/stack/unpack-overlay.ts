import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { openTar } from '../system/archives/open-tar.js';
import { tarMembers, type TarMember } from '../system/archives/tar-members.js';
import { orUndefined } from '../system/or-undefined.js';
import type { Scratch } from '../system/scratch.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import { lstatOrNothing } from './file-tree.js';

const LIMITS = { memberBytes: 2 ** 30, totalBytes: 2 ** 33 };
const FILE_TYPES: readonly TarMember['type'][] = ['File', 'OldFile', 'ContiguousFile'];

/** The folder with an overlay's files: the overlay itself, or a new one for a tar file or a Debian package. */
export async function overlayFolder(overlay: string, scratch: Scratch, signal?: AbortSignal): Promise<string> {
  if (!orUndefined(() => fs.statSync(overlay))?.isFile()) return overlay;
  const folder = await scratch.folder('overlay');
  try {
    for await (const member of tarMembers(openTar(overlay), () => true, LIMITS, { withFolders: true })) {
      signal?.throwIfAborted();
      unpackMember(member, folder);
    }
  } catch (error) {
    signal?.throwIfAborted();
    const cause = messageOf(error).replaceAll(folder, '').replace(/\.$/, '');
    throw new SetupError(`Cannot use the overlay ${overlay}: ${cause}. Give a folder, or a whole tar file or .deb.`);
  }
  return folder;
}

/** Devices and pipes are left out, as they are from a folder. */
function unpackMember({ path, type, linkPath = '', mode = 0o644, data }: TarMember, folder: string): void {
  const target = pathInside(folder, path);
  if (target === folder) return;
  const isFolder = type === 'Directory' || path.endsWith('/');
  if (isFolder && lstatOrNothing(target)?.isDirectory()) return;
  const original = type === 'Link' ? pathInside(folder, linkPath) : undefined;
  if (original && !lstatOrNothing(original)) throw new Error(`${path} is a hard link to ${linkPath}, which it lacks`);
  // tar stores a file that was named twice as a link to itself.
  if (original === target) return;
  // A later member replaces an earlier one, and must not be written through it.
  fs.rmSync(target, { recursive: true, force: true });
  fs.mkdirSync(isFolder ? target : dirname(target), { recursive: true });
  if (original) fs.linkSync(original, target);
  else if (type === 'SymbolicLink') fs.symlinkSync(linkPath, target);
  else if (!isFolder && FILE_TYPES.includes(type)) {
    fs.writeFileSync(target, data, { flag: 'wx' });
    fs.chmodSync(target, (mode & 0o777) | 0o400);
  }
}

/** Refuses a name that could lead out of `folder`. A leading slash is dropped, as tar does. */
function pathInside(folder: string, name: string): string {
  const parts = name.split('/').filter((part) => part !== '' && part !== '.');
  if (parts.includes('..')) throw new Error(`the name ${name} contains ".."`);
  return parts.reduce((parent, part) => {
    if (lstatOrNothing(parent)?.isSymbolicLink()) throw new Error(`${name} lies below a symbolic link`);
    return join(parent, part);
  }, folder);
}
