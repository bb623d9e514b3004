import type { Neighbourhood } from './dither.js';
import type { Strip } from './strips.js';

/** In the printer's dots: the unmatched part of a mark must be larger than this. */
const MIN_DOTS = 5;
/** Two specks can touch, or one can touch a glyph, so anything up to this many times their area may be dither. */
const SPECKS = 2;
/** A stroke of grey text is joined up on one side and in pieces on the other, which leaves more ink there than this. */
const MAX_COVERAGE = 0.1;
/** How much of a long mark is sampled for that, as a multiple of the least area. */
const SAMPLE = 4;

type PixelTest = (pixel: number) => boolean;

/**
 * Whether a pixel on a dithered ground is in a dark (`sign` 1) or light (-1) mark that is clearly larger than the
 * dither's specks, where the other side has nothing but a few specks.
 */
export function isLargerThanSpecks(own: Strip, other: Strip, at: number, sign: number, around: Neighbourhood): boolean {
  const { stride, dot, dpi } = own;
  const level = around.levelAt(at);
  const inOwn: PixelTest = (pixel) => ((own.ink[pixel] as number) - level) * sign > 0;
  const inOther: PixelTest = (pixel) => ((other.ink[pixel] as number) - level) * sign > 0;
  const isOver = (limit: number, start: number, test: PixelTest) => joined(start, stride, test, limit).length > limit;
  if (!isOver(around.maxSpeckArea, at, inOwn)) return false;

  const ditherArea = SPECKS * around.speckArea(at);
  const isUnmatched: PixelTest = (pixel) =>
    inOwn(pixel) && !withinADot(own, pixel).some((near) => isOver(ditherArea, near, inOther));
  const least = Math.max(ditherArea, MIN_DOTS * Math.max(dot.width * dot.height, dpi / 300));
  const mark = joined(at, stride, isUnmatched, SAMPLE * least);
  if (mark.length <= least) return false;

  const place = [...new Set(mark.flatMap((pixel) => withinADot(own, pixel)))];
  return place.filter(inOther).length <= MAX_COVERAGE * place.length;
}

/** The pixels that pass the test and are joined to `start` by their sides. Stops once there are more than `limit`. */
function joined(start: number, stride: number, test: PixelTest, limit: number): number[] {
  if (!test(start)) return [];
  const area = new Set([start]);
  for (const pixel of area) {
    for (const near of [pixel - 1, pixel + 1, pixel - stride, pixel + stride])
      if (!area.has(near) && test(near)) area.add(near);
    if (area.size > limit) break;
  }
  return [...area];
}

function withinADot({ stride, dot }: Strip, at: number): number[] {
  const pixels = [];
  for (let row = at - dot.height * stride; row <= at + dot.height * stride; row += stride)
    for (let near = row - dot.width; near <= row + dot.width; near++) pixels.push(near);
  return pixels;
}
