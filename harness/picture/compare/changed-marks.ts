import { BAND_ROWS, sameBand, unpackBand } from '../detail.js';
import type { Detail, Size } from '../picture.js';
import { Neighbourhood, type Strip } from './dither.js';
import { isScaledUp } from './scaled-up.js';
import { isLargerThanSpecks } from './solid-marks.js';

/** From the top left corner of the page, in millimetres. */
export interface PagePoint {
  x: number;
  y: number;
}

/** In levels of ink, of 255. */
const MIN_CONTRAST = 64;
/** In the printer's dots: the least ink that counts as a mark. */
const MIN_DOTS = 2;
/** A gap in ink is a mark only where the mean ink around it is above this level, as with white text on black. */
const DARK_BACKGROUND = 150;
/** Blank pixels on the left and right of a strip, so that a pixel's neighbourhood always exist. */
const MARGIN = 64;

/** Finds a mark that one page has and the other lacks. Pages of two resolutions are not compared. */
export function findChangedMark(a: Detail, b: Detail): PagePoint | undefined {
  if (a.dpi !== b.dpi) return undefined;
  const stride = Math.ceil(Math.max(a.width, b.width) / 4) * 4 + 2 * MARGIN;
  const dot = { width: Math.min(a.dot.width, b.dot.width), height: Math.min(a.dot.height, b.dot.height) };
  const scaledDot = { width: Math.max(2, dot.width), height: Math.max(2, dot.height) };
  const [readA, readB] = [stripReader(a, stride), stripReader(b, stride)];
  const channels = [...a.bands, ...b.bands].some((planes) => planes.length > 1) ? [0, 1, 2] : [0];
  for (const channel of channels) {
    for (let band = 0; band < Math.max(a.bands.length, b.bands.length); band++) {
      const isGrey = [a, b].every(({ bands }) => (bands[band]?.length ?? 0) <= 1);
      if ((channel > 0 && isGrey) || sameBand(a, b, band)) continue;
      const [first, second] = [readA(band, channel), readB(band, channel)];
      const search = (size: Size) =>
        markIn({ stride, dot: size, dpi: a.dpi, ink: first }, { stride, dot: size, dpi: a.dpi, ink: second });
      let at = search(dot);
      if (at !== undefined && isScaledUp(a, b, [band - 1, band, band + 1])) at = search(scaledDot);
      if (at === undefined) continue;
      const mm = 25.4 / a.dpi;
      return { x: ((at % stride) - MARGIN) * mm, y: (Math.floor(at / stride) + (band - 1) * BAND_ROWS) * mm };
    }
  }
  return undefined;
}

/** The returned function reads a band with its two neighbours. Each call overwrites the previous result. */
function stripReader(detail: Detail, stride: number): (band: number, channel: number) => Uint8Array {
  const size = stride * BAND_ROWS;
  const strip = new Uint8Array(3 * size);
  let last = { band: -Infinity, channel: 0 };
  return (band, channel) => {
    const kept = channel === last.channel ? Math.max(0, 3 - (band - last.band)) : 0;
    strip.copyWithin(0, (3 - kept) * size).fill(0, kept * size);
    for (let part = kept; part < 3; part++) {
      const plane = unpackBand(detail, band - 1 + part, channel);
      for (let y = 0; plane && y < BAND_ROWS; y++)
        strip.set(plane.subarray(y * detail.width, (y + 1) * detail.width), part * size + y * stride + MARGIN);
    }
    last = { band, channel };
    return strip;
  };
}

/** The index of a pixel of the middle band, in a mark that only one side has. */
function markIn(a: Strip, b: Strip): number | undefined {
  const [wordsA, wordsB] = [new Int32Array(a.ink.buffer), new Int32Array(b.ink.buffer)];
  const neighbourhood = new Neighbourhood(a, b);
  const isNotDither = (own: Strip, other: Strip, at: number, sign: number) =>
    !neighbourhood.isDithered(at) || isLargerThanSpecks(own, other, at, sign, neighbourhood);
  const end = (a.stride * BAND_ROWS) / 2;
  for (let word = end / 2; (word = nextDifferent(wordsA, wordsB, word, end)) < end; word++) {
    for (let at = word * 4; at < word * 4 + 4; at++) {
      const darker = (a.ink[at] as number) - (b.ink[at] as number);
      if (Math.abs(darker) <= MIN_CONTRAST) continue;
      const dark = darker > 0 ? a : b;
      const light = darker > 0 ? b : a;
      if (isSolidDifference(dark, light, at) && neighbourhood.mostlyMatches(at)) return at;
      if (isMark(dark, light, at, 1) && isNotDither(dark, light, at, 1)) return at;
      if (isMark(light, dark, at, -1) && isDarkBackground(dark, at) && isNotDither(light, dark, at, -1)) return at;
    }
  }
  return undefined;
}

function nextDifferent(a: Int32Array, b: Int32Array, start: number, end: number): number {
  let at = start;
  while (at < end && a[at] === b[at]) at++;
  return at;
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
