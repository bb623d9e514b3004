import { inkedRangeOfBoth } from '../blank-bytes.js';
import { BAND_ROWS, packRgbBand } from '../detail.js';
import { Undrawable, type Detail, type Picture, type PictureOptions, type Size } from '../picture.js';
import { pictureDpi } from '../sheet.js';

export type Rgb = readonly [number, number, number];
/** For each row of the canvas, where runs of pixels start and end, from left to right. */
export type Region = Map<number, number[]>;

export interface Paint {
  colour: Rgb;
  rop: number;
  clip?: Region;
}

// Shapes take whole pixels of a finer grid. Blending by coverage would leave seams where they abut.
const FINE = 2;
/** From here on the picture's own pixels are as fine as a printer's dots. */
const FINE_ENOUGH_DPI = 600;
/** For a grid of up to 300 dpi. It grows with the pixels of a finer one. */
const MAX_WORK = 2 ** 30;

export class Canvas {
  /** Pixels a point. */
  readonly scale: number;
  readonly width: number;
  readonly height: number;
  private readonly dpi: number;
  /** Pixels of the grid along one of the picture. */
  private readonly fine: number;
  private readonly maxWork: number;
  private readonly rows: (Uint8ClampedArray | undefined)[] = [];
  private work = 0;

  /** The size is in points. */
  constructor(
    { width, height }: Size,
    private readonly options: PictureOptions = {},
  ) {
    this.dpi = pictureDpi(width, height, options.dpi);
    this.fine = this.dpi < FINE_ENOUGH_DPI ? FINE : 1;
    this.maxWork = MAX_WORK * Math.max(1, (this.dpi * this.fine) / 300) ** 2;
    this.scale = (this.dpi * this.fine) / 72;
    this.width = Math.max(1, Math.round((width * this.dpi) / 72)) * this.fine;
    this.height = Math.max(1, Math.round((height * this.dpi) / 72)) * this.fine;
  }

  /** Limits the time that a small input can take to draw. */
  countWork(steps: number): void {
    if (!((this.work += steps) <= this.maxWork)) throw new Undrawable('a page is too complex to draw');
  }

  fill(region: Region, { colour, rop, clip }: Paint): void {
    // A shape is a black source, which leaves four of the operation's eight cases.
    const opaque = (rop & 0x33) === 0x30;
    for (const [y, runs] of region) {
      this.eachRun(y, runs, clip, (row, from, to) => {
        for (let at = from * 3; at < to * 3; at++) {
          const paint = colour[at % 3] as number;
          row[at] = opaque ? paint : combine(rop, paint, 0, row[at] as number);
        }
      });
    }
  }

  /** `sums` holds for each pixel from `left` on: red, green, blue, the dots that gave them, and all dots. */
  blend(y: number, left: number, sums: Float64Array, { colour, rop, clip }: Paint): void {
    this.eachRun(y, [left, left + sums.length / 5], clip, (row, from, to) => {
      for (let x = from, at = (from - left) * 5; x < to; x++, at += 5) {
        const dots = sums[at + 3] as number;
        if (dots === 0) continue;
        const share = dots / (sums[at + 4] as number);
        for (let channel = 0; channel < 3; channel++) {
          const source = (sums[at + channel] as number) / dots;
          const old = row[x * 3 + channel] as number;
          const made = rop === 0xcc ? source : combine(rop, colour[channel] as number, source, old);
          row[x * 3 + channel] = old + (made - old) * share;
        }
      }
    });
  }

  finish(): Picture {
    const [width, height] = [this.width / this.fine, this.height / this.fine];
    const rgb = new Uint8Array(width * height * 3).fill(255);
    const blank = new Uint8ClampedArray(this.width * 3).fill(255);
    for (let y = 0; y < height; y++) {
      const [upper, lower] = [this.rows[y * this.fine] ?? blank, this.rows[y * this.fine + 1] ?? blank];
      if (this.fine === 1) rgb.set(upper, y * width * 3);
      else if (upper !== lower) halve(upper, lower, rgb.subarray(y * width * 3));
    }
    return { width, height, dpi: this.dpi, rgb, spill: 0, ...(this.options.wantsDetail && { detail: this.detail() }) };
  }

  /** Calls `paint` for each part of `runs` that the clip leaves. */
  eachRun(
    y: number,
    runs: readonly number[],
    clip: Region | undefined,
    paint: (row: Uint8ClampedArray, from: number, to: number) => void,
  ): void {
    const shown = clip ? overlap(runs, clip.get(y) ?? []) : runs;
    for (let at = 0; at < shown.length; at += 2) {
      const [from, to] = [shown[at] as number, shown[at + 1] as number];
      this.countWork(to - from + 1);
      paint((this.rows[y] ??= new Uint8ClampedArray(this.width * 3).fill(255)), from, to);
    }
  }

  private detail(): Detail {
    const bands = Array.from({ length: Math.ceil(this.height / BAND_ROWS) }, (_, band) =>
      packRgbBand(this.rows.slice(band * BAND_ROWS, (band + 1) * BAND_ROWS), this.width),
    );
    return { dpi: this.dpi * this.fine, width: this.width, dot: { width: 1, height: 1 }, bands };
  }
}

export function overlap(a: readonly number[], b: number[]): number[] {
  const both: number[] = [];
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    const [endA, endB] = [a[i + 1] as number, b[j + 1] as number];
    const from = Math.max(a[i] as number, b[j] as number);
    if (from < Math.min(endA, endB)) both.push(from, Math.min(endA, endB));
    if (endA < endB) i += 2;
    else j += 2;
  }
  return both;
}

/** Writes the mean of each four pixels to `out`, which starts white. */
function halve(upper: Uint8ClampedArray, lower: Uint8ClampedArray, out: Uint8Array): void {
  const { start, end } = inkedRangeOfBoth(upper, lower);
  for (let from = start - (start % 6), to = from / 2; from < end; from += 3) {
    for (const stop = to + 3; to < stop; from++, to++) {
      const above = (upper[from] as number) + (upper[from + 3] as number);
      out[to] = (above + (lower[from] as number) + (lower[from + 3] as number) + 2) >> 2;
    }
  }
}

/** A ROP3's truth table, with each level taken as the share of dots that are white. */
function combine(rop: number, paint: number, source: number, old: number): number {
  return (bySource(rop, source, old) * (255 - paint) + bySource(rop >> 4, source, old) * paint) / 255 ** 2;
}

function bySource(bits: number, source: number, old: number): number {
  return byOld(bits, old) * (255 - source) + byOld(bits >> 2, old) * source;
}

function byOld(bits: number, old: number): number {
  return (bits & 1) * (255 - old) + ((bits >> 1) & 1) * old;
}
