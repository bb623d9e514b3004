import { plural } from '../../system/text/printable.js';
import { inkedRangeOfBoth } from '../blank-bytes.js';
import { pictureFromDetail, sameDetail } from '../detail.js';
import type { Picture, Size } from '../picture.js';
import { findChangedBars } from './barcodes.js';
import { findChangedPixels, placeText, type ChangedPixels } from './changed-dots.js';
import { findChangedMark } from './changed-marks.js';
import { differBeyond, InkGrid, type CellGrid, type Tolerance } from './ink-grid.js';
import { flipOf, shiftOf } from './picture-moves.js';
import { differingBands, isScaledUp } from './scaled-up.js';
import { reasonsToBeUnsure, reasonsToDoubtMark } from './unsure.js';

/** A page's picture, with the printer's resolution if the data states it. */
interface PrintedPicture {
  picture: Picture;
  resolution?: { x: number; y: number };
}

export interface PictureDifference {
  verdict: 'same' | 'noise' | 'changed';
  /** The share of pixels that differ visibly. */
  fraction: number;
  kind?: 'blank' | 'shifted' | 'mirrored' | 'turned' | 'colour-lost' | 'size' | 'tone' | 'local';
  words: string;
  /** Every dot is known to be the same, at the printer's own resolution. */
  isExact?: boolean;
  /** Which dots differ, with no tolerance. Absent if none is known to. */
  changedDots?: string;
  /** Each reason why `noise` may hide a change, or why `changed` may be a false alarm. */
  unsure?: string[];
}

/** Small cells detect added or lost marks. They need a wide tolerance where both pictures have ink. */
const MARKS: Tolerance = { floor: 6, rounding: 8, share: 0.3, reach: 1 };
/** Large cells show a change of tone. */
const TONES: Tolerance = { floor: 12, rounding: 2, share: 0.05, reach: 0.4 };
const TONE_CELLS = 6;
/** The least number of printer dots along a small cell's side. With fewer, dithering would show. */
const DOTS_IN_CELL = 5;
const VISIBLE = 24;
const MIN_SHIFT_MM = 0.4;
const MAX_SHIFT_MM = 30;
/** In square points: about one letter of small text, and a share for the edges of what was off the sheet already. */
const SPILL = { floor: 4, share: 0.1 };

/** Distinguishes a visible change from noise, such as different glyph edges or dithering. */
export function comparePictures(before: PrintedPicture, after: PrintedPicture): PictureDifference {
  const [a, b] = [before.picture, after.picture];
  const isExact = a.dots && b.dots && a.dots.hash === b.dots.hash;
  const hasSamePixels = () =>
    Buffer.compare(a.rgb, b.rgb) === 0 &&
    a.spill === b.spill &&
    (!a.detail || !b.detail || sameDetail(a.detail, b.detail));
  if (a.width === b.width && a.height === b.height && a.dpi === b.dpi && (isExact ?? hasSamePixels()))
    return { verdict: 'same', fraction: 0, words: 'the same picture', isExact };

  const difference = compareWithTolerance(before, after);
  if (isExact) return { ...difference, isExact };
  const { x, y } = { ...b.dots?.dpi, y: after.resolution?.y ?? b.dots?.dpi.y };
  const dotsInPixel = b.detail && x && y ? (x * y) / b.detail.dpi ** 2 : undefined;
  const pixels =
    a.detail && a.detail.dpi === b.detail?.dpi ? findChangedPixels(a.detail, b.detail, dotsInPixel) : undefined;
  const changedDots = changedDotsText(pixels, dotsInPixel);
  return {
    ...difference,
    changedDots,
    unsure: difference.verdict === 'noise' ? reasonsToBeUnsure(a, b, pixels) : difference.unsure,
  };
}

/** Without `dotsInPixel`, the pixels were drawn from paths and images. */
function changedDotsText(pixels: ChangedPixels | undefined, dotsInPixel: number | undefined): string {
  if (!pixels?.first) return 'dots differ';
  const count = !dotsInPixel
    ? plural(pixels.count, 'pixel')
    : dotsInPixel > 1.001
      ? `at least ${plural(pixels.leastDots, 'dot')}`
      : plural(Math.max(1, Math.round(pixels.count * dotsInPixel)), 'dot');
  return `${count} changed, starting ${placeText(pixels.first)}`;
}

function compareWithTolerance(before: PrintedPicture, after: PrintedPicture): PictureDifference {
  const [a, b] = [before.picture, after.picture];
  const size = { width: Math.max(a.width, b.width), height: Math.max(a.height, b.height) };
  let visible = 0;
  eachVisibleDifference(a, b, () => visible++);
  const fraction = visible / (size.width * size.height);
  const percent = fraction * 100;
  const pixels = `${percent > 0 && percent < 0.01 ? 'under 0.01' : Number(percent.toFixed(2))}% of pixels`;
  const changed = (kind: PictureDifference['kind'], words: string) =>
    ({ verdict: 'changed', fraction, kind, words }) as const;

  const coarsest = Math.min(
    ...[before, after].flatMap(({ resolution }) => (resolution ? [resolution.x, resolution.y] : [])),
  );
  const cell = cellFor(a, coarsest);
  const fine = [new InkGrid(a, size, cell), new InkGrid(b, size, cell)] as const;
  if (a.dpi !== b.dpi || Math.abs(a.width - b.width) > 2 || Math.abs(a.height - b.height) > 2) {
    const flip = flipOf(...fine);
    return flip?.kind === 'turned' ? changed(flip.kind, flip.words) : changed('size', `${sizeOf(a)} → ${sizeOf(b)}`);
  }
  const [had, has] = fine.map(({ rows }) => rows.some(Boolean));
  if (had !== has) return changed('blank', had ? 'now blank' : 'no longer blank');

  const coarse = [fine[0].merged(TONE_CELLS), fine[1].merged(TONE_CELLS)] as const;
  const [colourBefore, colourAfter] = [colourOf(coarse[0]), colourOf(coarse[1])];
  if (colourBefore > 20 && colourAfter < colourBefore / 10) return changed('colour-lost', 'colour lost');
  const marks = differBeyond(...fine, MARKS);
  const tones = differBeyond(...coarse, TONES);
  const flip = marks || tones ? flipOf(...fine) : undefined;
  if (flip) return changed(flip.kind, flip.words);

  const mm = 25.4 / a.dpi;
  const { x, y } = shiftOf(...fine, marks || tones ? Math.ceil(MAX_SHIFT_MM / mm) : 2 * cell);
  if (Math.max(Math.abs(x), Math.abs(y)) * mm >= MIN_SHIFT_MM) {
    const way = (by: number, on: string, back: string) =>
      by ? [`${(Math.abs(by) * mm).toFixed(1)} mm ${by > 0 ? on : back}`] : [];
    const moves = [...way(x, 'to the right', 'to the left'), ...way(y, 'down', 'up')];
    return changed('shifted', `shifted ${moves.join(' and ')}`);
  }
  if (Math.abs(a.spill - b.spill) > SPILL.floor + SPILL.share * Math.min(a.spill, b.spill))
    return changed('local', `${b.spill > a.spill ? 'more' : 'less'} ink falls off the sheet`);
  if (tones && sameShapes(...coarse))
    return changed('tone', `${inkOf(fine[1]) > inkOf(fine[0]) ? 'darker' : 'lighter'} in ${pixels}`);
  const isTolerated = () =>
    isWithinToleranceInDetail(a, b, size, cell) || (!tones && isWithinToleranceAsDrawn(a, b, size));
  if ((marks || tones) && !isTolerated()) return changed('local', pixels);
  if (!a.detail || a.detail.dpi !== b.detail?.dpi)
    return { verdict: 'noise', fraction, words: `${pixels} (small marks not compared)` };
  const mark = findChangedMark(a.detail, b.detail);
  if (mark)
    return {
      ...changed('local', `a small mark differs ${placeText(mark)}`),
      unsure: reasonsToDoubtMark(a.detail, b.detail, mark),
    };
  const bars = findChangedBars(a.detail, b.detail);
  return bars
    ? changed('local', `the bars of a barcode differ ${placeText(bars)}`)
    : { verdict: 'noise', fraction, words: pixels };
}

/** The side of a small cell, in pixels. */
function cellFor({ dpi }: Picture, printerDpi: number): number {
  return Math.max(2, Math.round((DOTS_IN_CELL * dpi) / Math.max(printerDpi, 50)));
}

/** Pages that were drawn at half the printer's resolution get the small cells of that resolution. */
function isWithinToleranceAsDrawn(a: Picture, b: Picture, size: Size): boolean {
  if (!a.detail || !b.detail || !isScaledUp(a.detail, b.detail, differingBands(a.detail, b.detail))) return false;
  const cell = cellFor(a, a.detail.dpi / 2);
  return !differBeyond(new InkGrid(a, size, cell), new InkGrid(b, size, cell), MARKS);
}

/** Ghostscript can turn a shift of under a dot into one of a whole pixel at 150 dpi, so its detail must confirm a change. */
function isWithinToleranceInDetail(a: Picture, b: Picture, size: Size, cell: number): boolean {
  const [first, second] = [pictureFromDetail(a), pictureFromDetail(b)];
  if (!first || !second) return false;
  const [p, q] = [new InkGrid(first, size, cell), new InkGrid(second, size, cell)];
  return !differBeyond(p, q, MARKS) && !differBeyond(p.merged(TONE_CELLS), q.merged(TONE_CELLS), TONES);
}

/** The first picture in pale grey, with ink that was lost in red and ink that was gained in blue. */
export function diffPicture(before: Picture, after: Picture): Picture {
  const [width, height] = [Math.max(before.width, after.width), Math.max(before.height, after.height)];
  const rgb = new Uint8Array(width * height * 3).fill(255);
  for (let y = 0; y < before.height; y++) {
    for (let at = y * before.width * 3, end = at + before.width * 3, to = y * width * 3; at < end; at += 3, to += 3) {
      const light = (before.rgb[at] as number) + (before.rgb[at + 1] as number) + (before.rgb[at + 2] as number);
      rgb[to] = rgb[to + 1] = rgb[to + 2] = 204 + light / 15;
    }
  }
  eachVisibleDifference(before, after, (x, y, lost) =>
    rgb.set(lost ? [220, 30, 30] : [0, 90, 230], (y * width + x) * 3),
  );
  return { width, height, dpi: before.dpi, rgb, spill: 0 };
}

/** Pixels outside a picture count as white. */
export function eachVisibleDifference(
  a: Picture,
  b: Picture,
  visit: (x: number, y: number, lost: boolean) => void,
): void {
  const width = Math.max(a.width, b.width);
  const rowOf = (picture: Picture, y: number) => {
    const row = picture.rgb.subarray(y * picture.width * 3, (y + 1) * picture.width * 3);
    if (row.length === width * 3) return row;
    const padded = new Uint8Array(width * 3).fill(255);
    padded.set(row);
    return padded;
  };
  for (let y = 0; y < Math.max(a.height, b.height); y++) {
    const [p, q] = [rowOf(a, y), rowOf(b, y)];
    if (Buffer.compare(p, q) === 0) continue;
    const { start, end } = inkedRangeOfBoth(p, q);
    for (let at = nextVisible(p, q, start, end); at < end; at = nextVisible(p, q, at + 3 - (at % 3), end))
      visit((at / 3) | 0, y, (q[at] as number) > (p[at] as number));
  }
}

function nextVisible(p: Uint8Array, q: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && Math.abs((q[at] as number) - (p[at] as number)) <= VISIBLE) at++;
  return at;
}

/** Subtracts a little from each cell, because a grey mixed from three inks is never exactly neutral. */
function colourOf({ ink }: CellGrid): number {
  let sum = 0;
  for (let at = 0; at < ink.length; at += 3) {
    const [red, green, blue] = [ink[at] as number, ink[at + 1] as number, ink[at + 2] as number];
    sum += Math.max(0, Math.max(red, green, blue) - Math.min(red, green, blue) - 6);
  }
  return sum;
}

/** Whether nearly all cells that differ clearly have ink in both pictures. */
function sameShapes(a: CellGrid, b: CellGrid): boolean {
  let [differing, bare] = [0, 0];
  a.ink.forEach((x, at) => {
    const y = b.ink[at] as number;
    if (Math.abs(x - y) <= TONES.floor) return;
    differing++;
    if (Math.min(x, y) < 1) bare++;
  });
  return bare < differing / 20;
}

function inkOf({ rows }: InkGrid): number {
  return rows.reduce((sum, ink) => sum + ink, 0);
}

function sizeOf({ width, height, dpi }: Picture): string {
  return `${Math.round((width * 25.4) / dpi)} × ${Math.round((height * 25.4) / dpi)} mm`;
}
