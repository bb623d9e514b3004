import { BlankBytes } from './blank-bytes.js';
import { BAND_ROWS, MAX_DETAIL_PIXELS, packBand } from './detail.js';
import type { Detail, Ink, RowPosition } from './picture.js';
import type { SampleRow } from './sample-row.js';

const MIN_DPI = 240;
const MAX_DPI = 720;
/** No printer has fewer rows to the inch. */
const MIN_ROWS_PER_INCH = 60;
const GREY = 3;
/** In dots. Searching for the end of a gap saves time only if it is longer than the gaps in a dither. */
const SHORT_GAP = 8;

/** Collects the rows of a `Sheet` on a grid that is aligned with the printer's dots. Inks add up. */
export class DetailGrid {
  private readonly dpi: number;
  private readonly width: number;
  private readonly height: number;
  /** The offset, in pixels, that aligns the first row with a pixel edge. */
  private readonly shift: number;
  /** For each band: cyan, magenta, yellow and grey, each only once it has ink. */
  private readonly bands: (Uint8ClampedArray | undefined)[][] = [];
  /** In points: the dot of the coarsest ink, where inks have resolutions of their own. */
  private dot = { width: 0, height: 0 };

  /** The size is in points. The first row decides the resolution. */
  constructor(width: number, height: number, first: RowPosition) {
    const own = 72 / first.dotWidth;
    const most = Math.min(MAX_DPI, 72 * Math.sqrt(MAX_DETAIL_PIXELS / (width * height)));
    const raised = own * Math.ceil(MIN_DPI / own - 1e-6);
    this.dpi = Math.max(1, Math.round(raised / Math.ceil(raised / most - 1e-6)));
    this.width = Math.ceil((width * this.dpi) / 72);
    this.height = Math.ceil((height * this.dpi) / 72);
    const top = (first.y * this.dpi) / 72;
    this.shift = Math.round(top) - top;
  }

  add(dots: SampleRow, place: RowPosition, ink: Ink): void {
    if (place.dotWidth > this.dot.width) this.dot = { width: place.dotWidth, height: 72 / MIN_ROWS_PER_INCH };
    if (place.dotWidth === this.dot.width)
      this.dot.height = Math.min(this.dot.height, place.dotHeight / (place.rows ?? 1));
    const scale = this.dpi / 72;
    const top = place.y * scale + this.shift;
    const bottom = (place.y + place.dotHeight) * scale + this.shift;
    const amounts = ink[0] === ink[1] && ink[1] === ink[2] ? [0, 0, 0, ink[0]] : ink.slice(0, 3);
    for (let y = Math.max(0, Math.floor(top + 1e-3)); y < Math.min(this.height, bottom - 1e-3); y++) {
      const share = Math.min(bottom, y + 1) - Math.max(top, y);
      for (let channel = 0; channel < amounts.length; channel++) {
        const amount = amounts[channel] as number;
        if (amount > 0) paint(this.row(y, channel), dots, place.x * scale, place.dotWidth * scale, amount * share);
      }
    }
  }

  finish(): Detail {
    const bands = Array.from(this.bands, (planes = []) => {
      const grey = planes[GREY];
      if (!planes.slice(0, GREY).some(Boolean)) return packBand(grey ? [new Uint8Array(grey.buffer)] : []);
      return packBand([0, 1, 2].map((channel) => sum(planes[channel], grey, this.width * BAND_ROWS)));
    });
    const pixels = (points: number) => Math.max(1, Math.ceil((Math.min(points, 2) * this.dpi) / 72 - 1e-3));
    const dot = { width: pixels(this.dot.width), height: pixels(this.dot.height) };
    return { dpi: this.dpi, width: this.width, dot, bands };
  }

  private row(y: number, channel: number): Uint8ClampedArray {
    const planes = (this.bands[Math.floor(y / BAND_ROWS)] ??= []);
    const start = (y % BAND_ROWS) * this.width;
    return (planes[channel] ??= new Uint8ClampedArray(this.width * BAND_ROWS)).subarray(start, start + this.width);
  }
}

/** `left` and `step`, the width of a dot, are in pixels. */
function paint(row: Uint8ClampedArray, dots: SampleRow, left: number, step: number, amount: number): void {
  const weight = amount * Math.min(1, step);
  // A quarter keeps dots that lie on a pixel's edge or middle from rounding one way in one row, and another in the next.
  const start = left + Math.min(1, step) / 4;
  const isWide = step > 1.001;
  for (let dot = 0, blanks = 0; dot < dots.length; dot++) {
    const level = dots.level(dot);
    if (level === 0) {
      if (++blanks > SHORT_GAP) dot = dots.nextInked(dot) - 1;
      continue;
    }
    blanks = 0;
    const from = Math.floor(start + dot * step);
    if (isWide) {
      const to = Math.min(row.length, Math.floor(start + (dot + 1) * step));
      for (let x = Math.max(0, from); x < to; x++) (row[x] as number) += level * weight;
    } else if (from >= 0 && from < row.length) (row[from] as number) += level * weight;
  }
}

function sum(colour: Uint8ClampedArray | undefined, grey: Uint8ClampedArray | undefined, size: number): Uint8Array {
  if (!colour || !grey) return new Uint8Array((colour ?? grey)?.buffer ?? new ArrayBuffer(size));
  const both = colour.slice();
  new BlankBytes(grey, 0).eachInkedRun(1, (start, end) => {
    for (let at = start; at < end; at++) (both[at] as number) += grey[at] as number;
  });
  return new Uint8Array(both.buffer);
}
