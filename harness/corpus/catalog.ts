import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import { byBytes } from '../system/byte-order.js';
import type { Member, PpdSource } from './ppd-source.js';
import { uniqueNames } from './unique-names.js';

/** A PPD that has a name, and may not be on disk yet. */
export interface CatalogEntry {
  name: string;
  source: PpdSource;
  member: Member;
}

/** The PPDs of some sources, sorted by name. With `names`, sources that cannot hold any of them stay unopened. */
export async function catalogOf(sources: readonly PpdSource[], names?: readonly string[]): Promise<CatalogEntry[]> {
  const limit = pLimit(availableParallelism());
  const stem = (prefix: string) => prefix.replace(/\.ppd(\.gz)?$/i, '');
  const opened = sources.filter(({ prefix }) => !names || names.some((name) => name.startsWith(stem(prefix))));
  const lists = await awaitAll(
    opened.map((source) => limit(async () => (await source.list()).map((member) => ({ source, member })))),
  );
  // A PPD that was named twice, as by a folder and a glob, is one PPD.
  const byPlace = new Map(
    lists.flat().map((each) => [[each.source.origin, each.member.id].filter(Boolean).join('/'), each]),
  );
  const unique = uniqueNames([...byPlace].map(([place, { member }]) => ({ name: member.name, place })));
  const wanted = names && new Set(names);
  return [...byPlace.values()]
    .map((entry, index) => ({ ...entry, name: unique[index] ?? '' }))
    .filter(({ name }) => wanted?.has(name) ?? true)
    .sort((a, b) => byBytes(a.name, b.name));
}

/** Writes PPDs to disk, opening each source once, and returns their paths by name. */
export async function fetchPpds(entries: readonly CatalogEntry[]): Promise<Map<string, string>> {
  const limit = pLimit(availableParallelism());
  const bySource = new Map<PpdSource, CatalogEntry[]>(entries.map(({ source }) => [source, []]));
  for (const entry of entries) bySource.get(entry.source)?.push(entry);
  const files = new Map<string, string>();
  const fetchFrom = async (source: PpdSource, own: CatalogEntry[]) => {
    const paths = await source.fetch(own.map(({ member }) => member));
    for (const { name, member } of own) {
      const path = paths.get(member.id);
      if (path) files.set(name, path);
    }
  };
  await awaitAll([...bySource].map(([source, own]) => limit(fetchFrom, source, own)));
  return files;
}

// All containers must have ended before a failure makes the command remove its folder.
async function awaitAll<T>(work: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(work);
  return Promise.all(work);
}
