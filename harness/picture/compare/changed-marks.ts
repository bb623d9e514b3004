import type { Detail } from '../picture.js';
import { Neighbourhood } from './dither.js';
import { isScaledUp } from './scaled-up.js';
import { isLargerThanSpecks } from './solid-marks.js';
import { findDifferingPixel, searchStrips, type PagePoint, type Strip } from './strips.js';

/** In levels of ink, of 255. */
export const MIN_CONTRAST = 64;
/** In the printer's dots: the least ink that counts as a mark. */
const MIN_DOTS = 2;
/** A gap in ink is a mark only where the mean ink around it is above this level, as with white text on black. */
const DARK_BACKGROUND = 150;

/** Finds a mark that one page has and the other lacks. Pages of two resolutions are not compared. */
export function findChangedMark(a: Detail, b: Detail): PagePoint | undefined {
  return searchStrips(a, b, (first, second, band) => {
    const at = markIn(first, second);
    if (at === undefined || !isScaledUp(a, b, [band - 1, band, band + 1])) return at;
    const dot = { width: Math.max(2, first.dot.width), height: Math.max(2, first.dot.height) };
    return markIn({ ...first, dot }, { ...second, dot });
  });
}

/** The index of a pixel of the middle band, in a mark that only one side has. */
function markIn(a: Strip, b: Strip): number | undefined {
  const neighbourhood = new Neighbourhood(a, b);
  const isNotDither = (own: Strip, other: Strip, at: number, sign: number) =>
    !neighbourhood.isDithered(at) || isLargerThanSpecks(own, other, at, sign, neighbourhood);
  return findDifferingPixel(a, b, (at, darker) => {
    if (Math.abs(darker) <= MIN_CONTRAST) return false;
    const dark = darker > 0 ? a : b;
    const light = darker > 0 ? b : a;
    return (
      (isSolidDifference(dark, light, at) && neighbourhood.mostlyMatches(at)) ||
      (isMark(dark, light, at, 1) && isNotDither(dark, light, at, 1)) ||
      (isMark(light, dark, at, -1) && isDarkBackground(dark, at) && isNotDither(light, dark, at, -1))
    );
  });
}

/**
 * Whether one side is darker in all of a square that is wider than a dot, which no shift by one dot can cause. This
 * finds text on a dithered ground, where every pixel is near some ink.
 */
function isSolidDifference({ ink, stride, dot, dpi }: Strip, light: Strip, at: number): boolean {
  const least = Math.round(dpi / 300);
  for (let row = at; row <= at + Math.max(least, dot.height) * stride; row += stride) {
    for (let near = row; near <= row + Math.max(least, dot.width); near++)
      if ((ink[near] as number) - (light.ink[near] as number) <= MIN_CONTRAST) return false;
  }
  return true;
}

/** Whether this pixel and enough of its neighbours are unmatched. */
function isMark(own: Strip, other: Strip, at: number, sign: number): boolean {
  if (!isUnmatched(own, other, at, sign)) return false;
  const { stride, dot, dpi } = own;
  let missing = MIN_DOTS * Math.max(dot.width * dot.height, dpi / 300);
  for (let row = at - 2 * dot.height * stride; row <= at + 2 * dot.height * stride; row += stride) {
    for (let near = row - 2 * dot.width; near <= row + 2 * dot.width; near++)
      if (isUnmatched(own, other, near, sign) && --missing <= 0) return true;
  }
  return false;
}

/** Whether a pixel is darker (`sign` 1) or lighter (-1) than all of the other side within a dot of it. */
function isUnmatched({ ink, stride, dot }: Strip, other: Strip, at: number, sign: number): boolean {
  const level = ink[at] as number;
  let least = 255;
  let most = 0;
  for (let row = at - dot.height * stride; row <= at + dot.height * stride; row += stride) {
    for (let near = row - dot.width; near <= row + dot.width; near++) {
      const contrast = (level - (other.ink[near] as number)) * sign;
      if (contrast <= MIN_CONTRAST) return false;
      if (contrast < least) least = contrast;
      if (contrast > most) most = contrast;
    }
  }
  // A thin line that is spread over two pixels has half the ink in each.
  return least > most * 0.6;
}

/** Samples a square of about 3 mm. */
function isDarkBackground({ ink, stride, dpi }: Strip, at: number): boolean {
  const step = Math.ceil(dpi / 100);
  let sum = 0;
  for (let y = -5; y <= 5; y++) for (let x = -5; x <= 5; x++) sum += ink[at + (y * stride + x) * step] as number;
  return sum / 11 ** 2 > DARK_BACKGROUND;
}
