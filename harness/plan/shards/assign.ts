import { createHash } from 'node:crypto';
import { byBytes } from '../../system/byte-order.js';
import { caseTitle, type CaseName } from '../../model/case.js';

interface HashedCase {
  position: number;
  title: string;
  hash: number;
}

/**
 * For each case its shard, from 1. It depends on the set of names alone, and sizes differ by at most one.
 *
 * Cases that are likely to cost the same, those of one driver on one document, are spread evenly over the shards.
 * The remainders of all such groups are spread together at the end.
 */
export function assignShards(cases: readonly CaseName[], count: number): number[] {
  const groups = new Map<string, HashedCase[]>();
  cases.forEach((name, position) => {
    const title = caseTitle(name);
    // The names of a stack's PPDs start with their driver's, and vendors' mostly with the make.
    const key = `${/^[^-_. ]*/.exec(name.ppd)?.[0]}/${name.doc}`;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push({ position, title, hash: createHash('sha256').update(title).digest().readUInt32BE() });
  });
  const shards = new Array<number>(cases.length);
  const rest: HashedCase[] = [];
  for (const group of groups.values()) {
    rest.push(...group.sort(byHash).splice(group.length - (group.length % count)));
    if (group.length > 0) spread(group, count, shards);
  }
  spread(rest.sort(byHash), count, shards);
  return shards;
}

/** Rendezvous hashing with a cap: each case takes the shard that it ranks highest among those with room. */
function spread(cases: readonly HashedCase[], count: number, shards: number[]): void {
  const loads = new Array<number>(count).fill(0);
  const minimum = Math.floor(cases.length / count);
  let spare = cases.length % count;
  for (const { position, hash } of cases) {
    const cap = spare > 0 ? minimum + 1 : minimum;
    let [best, bestRank] = [0, -1];
    for (let shard = 0; shard < count; shard++) {
      const rank = (loads[shard] ?? 0) < cap ? rankOf(hash, shard) : -1;
      if (rank > bestRank) [best, bestRank] = [shard, rank];
    }
    const load = (loads[best] = (loads[best] ?? 0) + 1);
    if (load > minimum) spare--;
    shards[position] = best + 1;
  }
}

// A cheap mix of the bits; a real hash for each case and shard would take seconds.
function rankOf(hash: number, shard: number): number {
  let bits = hash ^ Math.imul(shard + 1, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

function byHash(a: HashedCase, b: HashedCase): number {
  return a.hash - b.hash || byBytes(a.title, b.title);
}
