import { posix } from 'node:path';
import { hashOfFile } from '../system/content-hash.js';
import { cacheFolder } from '../system/folders.js';
import { tarFileChunks, tarMembers } from '../system/tar-members.js';
import { extractedSource, type Extraction } from './extracted.js';
import { ARCHIVE_LIMITS, PPD_NAME, type PpdSource } from './ppd-source.js';

export function tarSource(file: string): PpdSource {
  return extractedSource({
    origin: file,
    prefix: '',
    folder: async () => cacheFolder('ppds', `tar-${await hashOfFile(file)}`),
    nameOf: (id) => posix.basename(id),
    extract: () => extract(file),
  });
}

async function* extract(file: string): Extraction {
  const tidy = (path: string) => posix.join('/', path).slice(1);
  /** The path that each link leads to. */
  const links = new Map<string, string>();
  // macOS adds a `._name` beside each file that it packs.
  const isPpd = (path: string) => PPD_NAME.test(path) && !posix.basename(path).startsWith('._');
  for await (const { path, type, linkPath = '', data } of tarMembers(
    await tarFileChunks(file),
    isPpd,
    ARCHIVE_LIMITS,
  )) {
    if (type === 'Link') links.set(tidy(path), tidy(linkPath));
    else if (type === 'SymbolicLink') links.set(tidy(path), posix.resolve('/', posix.dirname(path), linkPath).slice(1));
    else yield { id: tidy(path), data };
  }
  if (links.size === 0) return;

  // A link can only stand for another member: nothing outside the archive is ever read.
  const follow = (path: string, steps = 0): string =>
    links.has(path) && steps < 40 ? follow(links.get(path) ?? '', steps + 1) : path;
  const pending = new Map([...links.keys()].map((link) => [link, follow(link)]));
  const targets = new Set(pending.values());
  for await (const { path, linkPath, data } of tarMembers(
    await tarFileChunks(file),
    (each) => targets.has(tidy(each)),
    ARCHIVE_LIMITS,
  )) {
    for (const [id, target] of linkPath ? [] : pending) {
      if (target === tidy(path) && pending.delete(id)) yield { id, data };
    }
  }
  for (const [link, target] of pending) throw new Error(`${link} is a link to ${target}, which is not in the archive`);
}
