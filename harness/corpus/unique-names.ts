import { posix } from 'node:path';
import { byBytes } from '../system/byte-order.js';
import { PPD_NAME } from './ppd-source.js';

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
