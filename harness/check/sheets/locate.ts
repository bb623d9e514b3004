import type { InkMeter } from '../ink-map.js';
import { alignIn, grow, sizeOf, type Box } from './boxes.js';

/** A page is compared on a grid of this many cells a side. */
export const SEARCH_CELLS = 24;
/** Blank cells that are added to both sides of a comparison, so that two solid areas correlate. */
const BLANK_CELLS = 48;
/** How far the search moves a box at a time, as shares of its sides. */
const STEPS = [0.04, 0.02, 0.01, 0.005];
/** A smaller gain is noise, which would move the box about in an even area. */
const MIN_GAIN = 0.002;
const MAX_MOVES = 8;
/** A guess that scores this much less than a finished search is not followed up. */
const MAX_GAIN = 0.1;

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

interface Scored {
  box: Box;
  score: number;
}

/**
 * Finds the box whose ink has the best score. It first moves `expected` without resizing it, since a guess that
 * stray ink has stretched can look better at the start and end worse.
 */
export function locate(printed: InkMeter, scorer: Scorer, expected: Box, guesses: Box[]): Scored {
  const scored = (box: Box) => ({ box, score: scorer(printed.grid(box, SEARCH_CELLS)) });
  const bestOf = (first: Scored, others: Scored[]) =>
    others.reduce((best, each) => (each.score > best.score + MIN_GAIN ? each : best), first);
  const climb = (start: Scored, neighboursOf: (box: Box, share: number) => Box[]) => {
    let best = start;
    for (const step of STEPS) {
      for (let move = 0; move < MAX_MOVES; move++) {
        const next = bestOf(best, [...neighboursOf(best.box, step), ...neighboursOf(best.box, -step)].map(scored));
        if (next === best) break;
        best = next;
      }
    }
    return best;
  };
  const movedOrResized = (box: Box, share: number) => [...moved(box, share), ...resized(box, share)];
  const centred = guesses.map((guess) => scored(alignIn(guess, sizeOf(expected), 1)));
  const near = climb(climb(bestOf(scored(expected), centred), moved), movedOrResized);
  const promising = guesses.map(scored).filter(({ score }) => score > near.score - MAX_GAIN);
  return bestOf(
    near,
    promising.map((guess) => climb(guess, movedOrResized)),
  );
}

function moved(box: Box, share: number): Box[] {
  const [x, y] = [share * sizeOf(box).width, share * sizeOf(box).height];
  return [
    { ...box, left: box.left + x, right: box.right + x },
    { ...box, top: box.top + y, bottom: box.bottom + y },
  ];
}

function resized(box: Box, share: number): Box[] {
  const [x, y] = [(share * sizeOf(box).width) / 2, (share * sizeOf(box).height) / 2];
  return [grow(box, x, y), grow(box, x, 0), grow(box, 0, y)];
}
