import type { Picture } from '../picture.js';
import type { ChangedPixels } from './changed-dots.js';
import { MIN_CONTRAST } from './changed-marks.js';
import { Neighbourhood } from './dither.js';
import { findDifferingPixel, searchStrips, type Strip } from './strips.js';

/** Below this, two small characters can be within a dot of each other. */
const MIN_DPI = 300;
/** A character of 12 pt fits. */
const CHARACTER_MM = 5;
/** In levels of ink, of 255. The eye does not see less. */
const MIN_FAINT_CONTRAST = 8;

/** For pages that differ within the tolerance: each kind of place where a real change would have passed too. */
export function reasonsToBeUnsure(a: Picture, b: Picture, pixels: ChangedPixels | undefined): string[] {
  const [first, second] = [a.detail, b.detail];
  if (!first || !second || !pixels) return ['small marks were not compared'];
  if (!pixels.first) return ['dots differ that do not show in the picture'];
  const has = (test: (p: Strip, q: Strip) => (at: number, darker: number) => boolean) =>
    searchStrips(first, second, (p, q) => findDifferingPixel(p, q, test(p, q))) !== undefined;
  const dpi = first.dpi / Math.max(first.dot.width, first.dot.height);
  return [
    has(inDither) && 'a dithered area differs, where a changed character or a lost hairline could hide',
    has(inFaintMark) && 'a faint mark differs, which is judged only as a tone',
    dpi < MIN_DPI && `dots are compared at under ${MIN_DPI} dpi, where small characters look alike`,
    Math.max(pixels.width, pixels.height) <= CHARACTER_MM &&
      'all that differs lies in one spot, which could be a character that looks like another',
  ].filter((reason) => reason !== false);
}

function inDither(a: Strip, b: Strip) {
  const neighbourhood = new Neighbourhood(a, b);
  return (at: number, darker: number) => Math.abs(darker) > MIN_FAINT_CONTRAST && neighbourhood.isDithered(at);
}

/** A pixel is in a faint mark if the other side has nothing like it nearby, and no edge that could have moved there. */
function inFaintMark(a: Strip, b: Strip) {
  const isUnmatched = ({ ink, stride, dot }: Strip, other: Strip, at: number) => {
    const level = ink[at] as number;
    let [least, most] = [255, 0];
    for (let row = at - dot.height * stride; row <= at + dot.height * stride; row += stride) {
      for (let near = row - dot.width; near <= row + dot.width; near++) {
        least = Math.min(least, other.ink[near] as number);
        most = Math.max(most, other.ink[near] as number);
      }
    }
    return Math.max(least - level, level - most) > MIN_FAINT_CONTRAST;
  };
  return (at: number, darker: number) =>
    Math.abs(darker) > MIN_FAINT_CONTRAST &&
    Math.abs(darker) <= MIN_CONTRAST &&
    (isUnmatched(a, b, at) || isUnmatched(b, a, at));
}
