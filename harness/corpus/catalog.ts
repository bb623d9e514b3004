import { availableParallelism } from 'node:os';
import { posix } from 'node:path';
import pLimit from 'p-limit';
import { byBytes } from '../system/byte-order.js';
import { PPD_NAME, type Member, type PpdSource } from './ppd-source.js';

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

export interface NamedPpd {
  name: string;
  /** The PPD's path, which is unique. */
  place: string;
}

/**
 * A unique name for each PPD, in order. PPDs of one name all get a suffix from the part of their paths that differs,
 * as in `laser~de.ppd`. So names do not depend on the order of the sources, and no PPD inherits another's digests.
 */
export function uniqueNames(ppds: readonly NamedPpd[]): string[] {
  const names = ppds.map(({ name }) => storable(name));
  const indexesByName = new Map<string, number[]>();
  names.forEach((name, index) => indexesByName.set(name, [...(indexesByName.get(name) ?? []), index]));
  const taken = new Set(names);
  for (const [name, indexes] of [...indexesByName]
    .filter(([, each]) => each.length > 1)
    .sort(([a], [b]) => byBytes(a, b))) {
    const placeOf = (index: number) => ppds[index]?.place ?? '';
    const marks = distinguish(indexes.sort((a, b) => byBytes(placeOf(a), placeOf(b))).map(placeOf));
    const ending = PPD_NAME.exec(name)?.[0] ?? '';
    indexes.forEach((index, rank) => {
      const stem = `${name.slice(0, name.length - ending.length)}~${marks[rank]}`;
      let marked = `${stem}${ending}`;
      for (let count = 2; taken.has(marked); count++) marked = `${stem}~${count}${ending}`;
      taken.add((names[index] = marked));
    });
  }
  return names;
}

/** A name must be valid in a digest file, in a cluster file and as a file name. */
function storable(name: string): string {
  return name
    .normalize('NFC')
    .replace(/[\0-\x1f\x7f/\ufffd\ufeff]|^[\s#"'<=>|]|(?<=\s)#|[\s,;"']$|(?<=\.ppd(?:\.gz)?) /gi, '_');
}

function distinguish(places: string[]): string[] {
  const paths = places.map((place) => posix.normalize(place).split('/'));
  const [first = []] = paths;
  const shared = (at: number) => first.at(at) !== undefined && paths.every((path) => path.at(at) === first.at(at));
  let [head, tail] = [0, 0];
  while (shared(head)) head++;
  while (shared(-1 - tail)) tail++;
  return paths.map(
    (path) =>
      path
        .slice(head, path.length - tail)
        .join('-')
        .replace(/[^\w.+-]/g, '_')
        .slice(-80) || 'top',
  );
}
