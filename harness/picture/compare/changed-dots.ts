import { BAND_ROWS, unpackBand } from '../detail.js';
import type { Detail } from '../picture.js';
import { differingBands } from './scaled-up.js';
import type { PagePoint } from './strips.js';

/** All that differs between two pages of one resolution, with no tolerance. */
export interface ChangedPixels {
  count: number;
  /** How many dots must have changed to cause it, where a pixel holds several. */
  leastDots: number;
  first?: PagePoint;
  /** Of the box around them, in millimetres. */
  width: number;
  height: number;
}

export function findChangedPixels(a: Detail, b: Detail, dotsInPixel = 1): ChangedPixels {
  const [mm, width] = [25.4 / a.dpi, Math.max(a.width, b.width)];
  const found: ChangedPixels = { count: 0, leastDots: 0, width: 0, height: 0 };
  const largest = new Uint8Array(width * BAND_ROWS);
  let [left, right] = [width, 0];
  for (const band of differingBands(a, b)) {
    largest.fill(0);
    const channels = Math.max(a.bands[band]?.length ?? 0, b.bands[band]?.length ?? 0);
    for (let channel = 0; channel < channels; channel++) addDifferences(a, b, band, channel, largest);
    for (let at = 0; at < largest.length; at++) {
      const difference = largest[at] as number;
      if (difference === 0) continue;
      const [x, y] = [at % width, band * BAND_ROWS + Math.floor(at / width)];
      found.count++;
      found.leastDots += Math.max(1, Math.round((difference * dotsInPixel) / 255));
      found.first ??= { x: x * mm, y: y * mm };
      left = Math.min(left, x);
      right = Math.max(right, x + 1);
      found.height = (y + 1) * mm - found.first.y;
    }
  }
  return { ...found, width: Math.max(0, right - left) * mm };
}

/** Keeps for each pixel of a band the largest difference of any channel. */
function addDifferences(a: Detail, b: Detail, band: number, channel: number, largest: Uint8Array): void {
  const [first, second] = [unpackBand(a, band, channel), unpackBand(b, band, channel)];
  const width = largest.length / BAND_ROWS;
  const rowOf = (plane: Uint8Array | undefined, detail: Detail, y: number) =>
    plane?.subarray(y * detail.width, (y + 1) * detail.width) ?? new Uint8Array(width);
  for (let y = 0; y < BAND_ROWS; y++) {
    const [p, q] = [rowOf(first, a, y), rowOf(second, b, y)];
    if (Buffer.compare(p, q) === 0) continue;
    for (let x = 0, at = y * width; x < width; x++, at++) {
      const difference = Math.abs((p[x] ?? 0) - (q[x] ?? 0));
      if (difference > (largest[at] as number)) largest[at] = difference;
    }
  }
}

export function placeText({ x, y }: PagePoint): string {
  return `${x.toFixed(0)} mm from the left and ${y.toFixed(0)} mm from the top`;
}
