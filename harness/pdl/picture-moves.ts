import type { InkGrid } from './ink-grid.js';

type Profile = Float64Array;

/** How far the whole of the ink moved right and down, in pixels, going by the ink in each column and row. */
export function shiftOf(a: InkGrid, b: InkGrid, farthest: number): { x: number; y: number } {
  return { x: lag(a.columns, b.columns, farthest), y: lag(a.rows, b.rows, farthest) };
}

/** Whether the second picture is the first one flipped or turned. */
export function flipOf(a: InkGrid, b: InkGrid): { kind: 'mirrored' | 'turned'; words: string } | undefined {
  const [columns, rows] = [a.columns.toReversed(), a.rows.toReversed()];
  const flips = [
    { kind: 'mirrored', words: 'mirrored left to right', columns, rows: a.rows },
    { kind: 'mirrored', words: 'mirrored top to bottom', columns: a.columns, rows },
    { kind: 'turned', words: 'turned upside down', columns, rows },
    { kind: 'turned', words: 'turned a quarter to the right', columns: rows, rows: a.columns },
    { kind: 'turned', words: 'turned a quarter to the left', columns: a.rows, rows: columns },
  ] as const;
  const misfit = (from: { columns: Profile; rows: Profile }) =>
    distance(inked(from.columns), inked(b.columns), 0) + distance(inked(from.rows), inked(b.rows), 0);
  const [best] = flips.toSorted((p, q) => misfit(p) - misfit(q));
  return best && misfit(best) < misfit(a) / 3 ? { kind: best.kind, words: best.words } : undefined;
}

function lag(a: Profile, b: Profile, farthest: number): number {
  const still = distance(a, b, 0);
  let [best, least] = [0, still];
  for (let step = 1; step <= farthest; step++) {
    for (const by of [step, -step]) {
      const found = distance(a, b, by);
      if (found < least) [best, least] = [by, found];
    }
  }
  return least < still / 2 ? best : 0;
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
