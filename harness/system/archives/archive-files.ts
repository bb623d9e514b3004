import { posix } from 'node:path';
import { readHead } from '../read-head.js';
import { fileKind, KIND_BYTES } from './file-kind.js';
import { openTar } from './open-tar.js';
import { tarMembers, type TarLimits } from './tar-members.js';
import { zipMembers } from './zip-members.js';

const MAX_LINKS = 40;

/** The files that `wanted` picks in a tar, .deb or zip file. A link has the data of the member that it leads to. */
export async function* archiveFiles(
  file: string,
  wanted: (path: string) => boolean,
  limits: TarLimits,
): AsyncGenerator<{ path: string; data: Buffer }> {
  const isZip = fileKind(await readHead(file, KIND_BYTES)) === 'zip';
  const members = (pick: (path: string) => boolean) =>
    isZip ? zipMembers(file, pick, limits) : tarMembers(openTar(file), pick, limits);
  const normalize = (path: string) => posix.join('/', path).slice(1);
  /** The path that each link leads to. */
  const links = new Map<string, string>();
  for await (const { path, type, linkPath = '', data } of members(wanted)) {
    if (type === 'Link') links.set(normalize(path), normalize(linkPath));
    else if (type === 'SymbolicLink')
      links.set(normalize(path), posix.resolve('/', posix.dirname(path), linkPath).slice(1));
    else yield { path: normalize(path), data };
  }
  if (links.size === 0) return;

  // A link resolves only to another member: nothing outside the archive is read.
  const follow = (path: string, steps = 0): string =>
    links.has(path) && steps < MAX_LINKS ? follow(links.get(path) ?? '', steps + 1) : path;
  const pending = new Map([...links.keys()].map((link) => [link, follow(link)]));
  const targets = new Set(pending.values());
  for await (const { path, linkPath, data } of members((each) => targets.has(normalize(each)))) {
    for (const [link, target] of linkPath ? [] : pending) {
      if (target === normalize(path) && pending.delete(link)) yield { path: link, data };
    }
  }
  for (const [link, target] of pending) throw new Error(`${link} is a link to ${target}, which is not in the archive`);
}
