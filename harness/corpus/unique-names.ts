import { posix } from 'node:path';
import { byBytes } from '../system/byte-order.js';
import { PPD_NAME } from './ppd-source.js';

export interface Claim {
  name: string;
  /** Where the PPD stands, as a path; no two claims have the same. */
  place: string;
}

/**
 * A name for each claim, in order. PPDs that want one name all get a mark from the part of their places that tells
 * them apart, as in `laser~de.ppd`. So the order of the sources plays no part, and none takes over another's digests.
 */
export function uniqueNames(claims: readonly Claim[]): string[] {
  const names = claims.map(({ name }) => storable(name));
  const rivals = new Map<string, number[]>();
  names.forEach((name, index) => rivals.set(name, [...(rivals.get(name) ?? []), index]));
  const taken = new Set(names);
  for (const [name, indexes] of [...rivals].filter(([, each]) => each.length > 1).sort(([a], [b]) => byBytes(a, b))) {
    const placeOf = (index: number) => claims[index]?.place ?? '';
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

/** A name must survive as a cell in a digest file, a cluster file and a folder. */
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
