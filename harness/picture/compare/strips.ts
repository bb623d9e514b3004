import { BAND_ROWS, sameBand, unpackBand } from '../detail.js';
import type { Detail } from '../picture.js';

/** From the top left corner of the page, in millimetres. */
export interface PagePoint {
  x: number;
  y: number;
}

/** One channel of a band of a page, between the bands above and below it and with a margin on each side. */
export interface Strip extends Pick<Detail, 'dpi' | 'dot'> {
  ink: Uint8Array;
  stride: number;
}

/** Blank pixels on the left and right of a strip, so that a pixel's neighbourhood always exist. */
const MARGIN = 64;

/**
 * Gives `search` the strips of each band and channel that differs, until it returns the index of a pixel. Pages of two
 * resolutions are not searched.
 */
export function searchStrips(
  a: Detail,
  b: Detail,
  search: (first: Strip, second: Strip, band: number) => number | undefined,
): PagePoint | undefined {
  if (a.dpi !== b.dpi) return undefined;
  const stride = Math.ceil(Math.max(a.width, b.width) / 4) * 4 + 2 * MARGIN;
  const dot = { width: Math.min(a.dot.width, b.dot.width), height: Math.min(a.dot.height, b.dot.height) };
  const [readA, readB] = [stripReader(a, stride), stripReader(b, stride)];
  const stripOf = (ink: Uint8Array) => ({ stride, dot, dpi: a.dpi, ink });
  const channels = [...a.bands, ...b.bands].some((planes) => planes.length > 1) ? [0, 1, 2] : [0];
  for (const channel of channels) {
    for (let band = 0; band < Math.max(a.bands.length, b.bands.length); band++) {
      const isGrey = [a, b].every(({ bands }) => (bands[band]?.length ?? 0) <= 1);
      if ((channel > 0 && isGrey) || sameBand(a, b, band)) continue;
      const at = search(stripOf(readA(band, channel)), stripOf(readB(band, channel)), band);
      if (at === undefined) continue;
      const mm = 25.4 / a.dpi;
      return { x: ((at % stride) - MARGIN) * mm, y: (Math.floor(at / stride) + (band - 1) * BAND_ROWS) * mm };
    }
  }
  return undefined;
}

/** The index of the first pixel of the middle band that differs and passes `test`. `darker` is `a`'s ink less `b`'s. */
export function findDifferingPixel(
  a: Strip,
  b: Strip,
  test: (at: number, darker: number) => boolean,
): number | undefined {
  const [wordsA, wordsB] = [new Int32Array(a.ink.buffer), new Int32Array(b.ink.buffer)];
  const end = (a.stride * BAND_ROWS) / 2;
  for (let word = end / 2; (word = nextDifferent(wordsA, wordsB, word, end)) < end; word++) {
    for (let at = word * 4; at < word * 4 + 4; at++) {
      const darker = (a.ink[at] as number) - (b.ink[at] as number);
      if (darker !== 0 && test(at, darker)) return at;
    }
  }
  return undefined;
}

function nextDifferent(a: Int32Array, b: Int32Array, start: number, end: number): number {
  let at = start;
  while (at < end && a[at] === b[at]) at++;
  return at;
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
