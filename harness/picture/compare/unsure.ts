import { pixelReader, type PixelReader } from '../detail.js';
import type { Detail, Picture } from '../picture.js';
import { thinBarsDiffer } from './barcodes.js';
import type { ChangedPixels } from './changed-dots.js';
import { MIN_CONTRAST } from './changed-marks.js';
import { Neighbourhood } from './dither.js';
import { findDifferingPixel, searchStrips, type PagePoint, type Strip } from './strips.js';

/** Below this, two small characters can be within a dot of each other. */
const MIN_DPI = 300;
/** A character of 12 pt fits. */
const CHARACTER_MM = 5;
/** In levels of ink, of 255. The eye does not see less. */
const MIN_FAINT_CONTRAST = 8;

/** A dither has more edges than most letters in each row and column of a square of this side. */
const TEXTURE_MM = 1;
/** A screen of 50 lines an inch at 45 degrees has 2.8 (the row `pcl-page-shift` of the scorecard). */
const MIN_EDGES = 2.5;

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
    thinBarsDiffer(first, second) && 'bars of one dot differ, which could change what a code says',
    has(inFaintMark) && 'a faint mark differs, which is judged only as a tone',
    dpi < MIN_DPI && `dots are compared at under ${MIN_DPI} dpi, where small characters look alike`,
    Math.max(pixels.width, pixels.height) <= CHARACTER_MM &&
      'all that differs lies in one spot, which could be a character that looks like another',
  ].filter((reason) => reason !== false);
}

/** For a small mark that only one side has: the reason why it may be a false alarm, if there is one. */
export function reasonsToDoubtMark(a: Detail, b: Detail, mark: PagePoint): string[] {
  const side = Math.round((TEXTURE_MM * a.dpi) / 25.4);
  const [x, y] = [mark.x, mark.y].map((mm) => Math.round((mm * a.dpi) / 25.4)) as [number, number];
  // The mark is often at the edge of a dithered area, so the squares lie a little away from it too.
  const starts = (at: number) => [-1.25, -0.5, 0.25].map((sides) => Math.round(at + sides * side));
  const isUneven = (detail: Detail) => {
    const read = pixelReader(detail);
    return starts(x).some((left) => starts(y).some((top) => isDitheredOrColoured(read, left, top, side)));
  };
  return isUneven(a) || isUneven(b)
    ? ['the mark is dithered or mixed from inks, so it may only be another dither']
    : [];
}

function isDitheredOrColoured(read: PixelReader, left: number, top: number, side: number): boolean {
  let [across, down] = [0, 0];
  for (let y = top; y < top + side; y++) {
    for (let x = left; x < left + side; x++) {
      const level = read(x, y, 0);
      if (level !== read(x, y, 1) || level !== read(x, y, 2)) return true;
      if (Math.abs(level - read(x + 1, y, 0)) > MIN_CONTRAST) across++;
      if (Math.abs(level - read(x, y + 1, 0)) > MIN_CONTRAST) down++;
    }
  }
  return Math.min(across, down) >= MIN_EDGES * side;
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
