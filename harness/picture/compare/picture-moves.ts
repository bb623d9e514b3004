import type { InkGrid } from './ink-grid.js';

type Profile = Float64Array;

/** How far all ink moved right and down, in pixels, estimated from the ink in each column and row. */
export function shiftOf(a: InkGrid, b: InkGrid, maxShift: number): { x: number; y: number } {
  return { x: bestOffset(a.columns, b.columns, maxShift), y: bestOffset(a.rows, b.rows, maxShift) };
}

export function flipOf(a: InkGrid, b: InkGrid): { kind: 'mirrored' | 'turned'; words: string } | undefined {
  const [columns, rows] = [a.columns.toReversed(), a.rows.toReversed()];
  const flips = [
    { kind: 'mirrored', words: 'mirrored left to right', columns, rows: a.rows },
    { kind: 'mirrored', words: 'mirrored top to bottom', columns: a.columns, rows },
    { kind: 'turned', words: 'turned upside down', columns, rows },
    { kind: 'turned', words: 'turned a quarter to the right', columns: rows, rows: a.columns },
    { kind: 'turned', words: 'turned a quarter to the left', columns: a.rows, rows: columns },
  ] as const;
  const mismatch = (from: { columns: Profile; rows: Profile }) =>
    distance(inked(from.columns), inked(b.columns), 0) + distance(inked(from.rows), inked(b.rows), 0);
  const [best] = flips.toSorted((p, q) => mismatch(p) - mismatch(q));
  return best && mismatch(best) < mismatch(a) / 3 ? { kind: best.kind, words: best.words } : undefined;
}

function bestOffset(a: Profile, b: Profile, maxShift: number): number {
  const unshifted = distance(a, b, 0);
  let [best, least] = [0, unshifted];
  for (let step = 1; step <= maxShift; step++) {
    for (const by of [step, -step]) {
      const found = distance(a, b, by);
      if (found < least) [best, least] = [by, found];
    }
  }
  return least < unshifted / 2 ? best : 0;
}

function distance(a: Profile, b: Profile, by: number): number {
  let sum = 0;
  for (let at = Math.min(0, -by), end = Math.max(a.length, b.length - by); at < end; at++) {
    const to = at + by;
    sum += Math.abs(
      (at >= 0 && at < a.length ? (a[at] as number) : 0) - (to >= 0 && to < b.length ? (b[to] as number) : 0),
    );
  }
  return sum;
}

function inked(profile: Profile): Profile {
  return profile.subarray(Math.max(0, profile.findIndex(Boolean)));
}
