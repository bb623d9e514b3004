import { createHash } from 'node:crypto';
import type { ByteReader } from './byte-reader.js';
import type { ByteAccounts, Equivalence } from './model.js';

/** Enough to find the first difference among a job's headers. */
const MAX_LISTED_RUNS = 500;

/** Which bytes of a job each equivalence covers. */
export class AccountBuilder {
  /** Starts and ends in turn, because a job can have millions of ranges. */
  private readonly ranges = new Map<string, number[]>();

  /** Ranges may overlap, and come in any order. */
  add({ name }: Equivalence, start: number, end: number): void {
    if (end <= start) return;
    const edges = this.ranges.get(name);
    if (!edges) this.ranges.set(name, [start, end]);
    else if (edges.at(-1) === start) edges[edges.length - 1] = end;
    else edges.push(start, end);
  }

  finish(input: ByteReader): ByteAccounts {
    const covered = Object.fromEntries([...this.ranges].map(([name, edges]) => [name, hashOfRanges(input, edges)]));
    const gaps = gapsBetween([...this.ranges.values()].flat(), input.size);
    const runs: ByteAccounts['rest']['runs'] = [];
    for (let at = 0; at < Math.min(gaps.length, 2 * MAX_LISTED_RUNS); at += 2)
      runs.push([gaps[at] as number, hashOfRanges(input, gaps.slice(at, at + 2))]);
    return { covered, rest: { hash: hashOfRanges(input, gaps), runs } };
  }
}

function gapsBetween(edges: number[], size: number): number[] {
  const sorted = (first: number) => Float64Array.from(edges.filter((_, at) => at % 2 === first)).sort();
  const [starts, ends] = [sorted(0), sorted(1)];
  const gaps: number[] = [];
  // Where the n-th end lies before the next start, all n ranges have ended.
  for (let count = 0; count <= starts.length; count++) {
    const [from, to] = [ends[count - 1] ?? 0, starts[count] ?? size];
    if (from < to) gaps.push(from, to);
  }
  return gaps;
}

function hashOfRanges(input: ByteReader, edges: number[]): string {
  const hash = createHash('sha256');
  for (let at = 0; at < edges.length; at += 2) {
    input.position = edges[at] as number;
    for (const piece of input.until(Math.min(input.size, edges[at + 1] as number))) hash.update(piece);
  }
  return hash.digest('hex').slice(0, 32);
}
