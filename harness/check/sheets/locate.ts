import type { InkMeter } from '../ink-map.js';
import { grow, sizeOf, type Box } from './boxes.js';

/** A page is compared on a grid of this many cells a side. */
export const SEARCH_CELLS = 24;
/** Blank cells that are added to both sides of a comparison, so that two solid areas correlate. */
const BLANK_CELLS = 48;
/** As shares of the box's sides. */
const STEPS = [0.04, 0.02, 0.01, 0.005];
/** A smaller gain is noise, which would move the box about in an even area. */
const MIN_GAIN = 0.002;
const MAX_MOVES = 8;

/** Says how much a grid of printed ink is like any of `forms`, up to 1. */
export type Scorer = (seen: Float32Array) => number;

// Uses square roots, so that the position of ink counts more than its amount, which varies by driver.
export function scorerOf(forms: Float32Array[]): Scorer {
  const count = SEARCH_CELLS ** 2 + BLANK_CELLS;
  const roots = forms.map((form) => form.map(Math.sqrt));
  return (seen) =>
    Math.max(
      ...roots.map((expected) => {
        let [a, b, aa, bb, ab] = [0, 0, 0, 0, 0];
        for (let at = 0; at < expected.length; at++) {
          const p = expected[at] as number;
          const q = Math.sqrt(seen[at] as number);
          a += p;
          b += q;
          aa += p * p;
          bb += q * q;
          ab += p * q;
        }
        return (ab - (a * b) / count) / Math.sqrt((aa - (a * a) / count) * (bb - (b * b) / count)) || 0;
      }),
    );
}

/** Starts at the best of `guesses`, and moves and resizes that box while its ink gets a better score. */
export function locate(printed: InkMeter, scorer: Scorer, guesses: [Box, ...Box[]]): { box: Box; score: number } {
  const scored = (box: Box) => ({ box, score: scorer(printed.grid(box, SEARCH_CELLS)) });
  const bestOf = (first: { box: Box; score: number }, others: Box[]) =>
    others.map(scored).reduce((best, each) => (each.score > best.score + MIN_GAIN ? each : best), first);
  let best = bestOf(scored(guesses[0]), guesses.slice(1));
  for (const step of STEPS) {
    for (let move = 0; move < MAX_MOVES; move++) {
      const next = bestOf(best, neighboursOf(best.box, step));
      if (next === best) break;
      best = next;
    }
  }
  return best;
}

function neighboursOf(box: Box, step: number): Box[] {
  const { width, height } = sizeOf(box);
  return [step, -step].flatMap((share) => {
    const [x, y] = [share * width, share * height];
    return [
      { ...box, left: box.left + x, right: box.right + x },
      { ...box, top: box.top + y, bottom: box.bottom + y },
      grow(box, x / 2, y / 2),
      grow(box, x / 2, 0),
      grow(box, 0, y / 2),
    ];
  });
}
