import { CELLS, type Thumbnail } from './thumbnail.js';
import { movePoint, type Transform } from './transform.js';

export interface Similarity extends Transform {
  /** The correlation of their ink, up to 1. */
  score: number;
}

/** At or above this score, two thumbnails show the same page. */
export const MIN_SIMILARITY = 0.7;
/** Below this score they are different pages. Halftoning can cause a score in between. */
export const MIN_PARTIAL_SIMILARITY = 0.4;

export const TRANSFORMS: Transform[] = [false, true].flatMap((mirrored) =>
  [0, 2, 1, 3].map((quarterTurns) => ({ quarterTurns, mirrored })),
);
/** A later transform must win by this much, so that a nearly symmetric page is not reported as turned. */
const MIN_SCORE_GAIN = 0.1;

/** Returns the best score over all rotations and mirrorings of the document's page. */
export function similarityOf(printed: Thumbnail, original: Thumbnail): Similarity {
  const seen = centredRoots(smoothed(printed.ink));
  // A printer with no halftones shows only the dark parts.
  const forms = [smoothed(original.ink), smoothed(original.dark)];
  const scored = TRANSFORMS.map((transform) => ({
    ...transform,
    score: Math.max(...forms.map((form) => correlation(seen, centredRoots(transformed(form, transform))))),
  }));
  return scored.reduce((best, each) => (each.score > best.score + MIN_SCORE_GAIN ? each : best));
}

/** Cells that are dark in the document with no ink anywhere near them in the print, and the other way round. */
export function unmatchedCells(
  printed: Thumbnail,
  original: Thumbnail,
  transform: Transform,
): { missing: number; extra: number } {
  return {
    missing: countUncovered(transformed(original.dark, transform), printed.ink),
    extra: countUncovered(printed.dark, transformed(original.ink, transform)),
  };
}

/** The dark cells of one grid that have no ink near them in the other. */
export function countUncovered(dark: Float32Array, ink: Float32Array): number {
  const near = smoothed(ink);
  return dark.filter((share, at) => share > 0.1 && (near[at] as number) < 0.0005).length;
}

/** A square grid, mirrored and then turned clockwise. */
export function transformed(cells: Float32Array, transform: Transform): Float32Array {
  const side = Math.sqrt(cells.length);
  const indexOf = (column: number, row: number) => {
    const [x, y] = movePoint((column + 0.5) / side, (row + 0.5) / side, transform);
    return Math.floor(y * side) * side + Math.floor(x * side);
  };
  const start = indexOf(0, 0);
  const [across, down] = [indexOf(1, 0) - start, indexOf(0, 1) - start];
  const moved = new Float32Array(cells.length);
  for (let row = 0; row < side; row++) {
    for (let column = 0; column < side; column++)
      moved[start + row * down + column * across] = cells[row * side + column] as number;
  }
  return moved;
}

function smoothed(cells: Float32Array): Float32Array {
  return cells.map((_, at) => {
    const x = at % CELLS;
    const y = Math.floor(at / CELLS);
    let sum = 0;
    for (let row = Math.max(0, y - 1); row <= Math.min(CELLS - 1, y + 1); row++) {
      for (let column = Math.max(0, x - 1); column <= Math.min(CELLS - 1, x + 1); column++)
        sum += cells[row * CELLS + column] as number;
    }
    return sum / 9;
  });
}

// Square roots make the position of ink count more than its amount, which varies by driver.
function centredRoots(cells: Float32Array): Float32Array {
  const roots = new Float32Array(cells.length);
  let sum = 0;
  for (let at = 0; at < cells.length; at++) {
    roots[at] = Math.sqrt(cells[at] as number);
    sum += roots[at] as number;
  }
  for (let at = 0; at < roots.length; at++) (roots[at] as number) -= sum / roots.length;
  return roots;
}

function correlation(a: Float32Array, b: Float32Array): number {
  return dotProduct(a, b) / Math.sqrt(dotProduct(a, a) * dotProduct(b, b)) || 0;
}

function dotProduct(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += (a[at] as number) * (b[at] as number);
  return sum;
}
