import { BlankBytes } from './blank-bytes.js';
import { DetailGrid } from './detail-grid.js';
import { DotHash } from './dot-hash.js';
import {
  PAGE_LIMITS,
  Undrawable,
  type Ink,
  type Picture,
  type PictureOptions,
  type RowPosition,
  type SampleLayout,
  type Size,
} from './picture.js';
import { PixelLine } from './pixel-line.js';
import { SampleRow } from './sample-row.js';

const PICTURE_DPI = 150;
export const MAX_PIXELS = 6_000_000;
/** A sheet of 13 × 19 inches at 600 dpi fits, and so does a Legal page at 1200 dpi. */
export const MAX_WANTED_PIXELS = 180_000_000;
/** Levels are rounded to this first, so that the order of their additions cannot decide a tie. */
const LEVEL_STEPS = 1024;

/** For each value of four bits, its four dots as bytes. */
const EXPANDED_NIBBLES = new Int32Array(
  Uint8Array.from({ length: 64 }, (_, at) => -((at >> (5 - (at % 4))) & 1)).buffer,
);

export const INKS = {
  black: [1, 1, 1],
  cyan: [1, 0, 0],
  magenta: [0, 1, 0],
  yellow: [0, 0, 1],
} as const satisfies Record<string, Ink>;

const RGB_INKS = [INKS.cyan, INKS.magenta, INKS.yellow];

export function scaleInk([red, green, blue, id]: Ink, scale: number): Ink {
  return [red * scale, green * scale, blue * scale, id];
}

/** The size is in points. Large formats get a lower resolution, unless one is `wanted`. */
export function pictureDpi(width: number, height: number, wanted?: number): number {
  if (!(width > 0 && height > 0 && Math.max(width, height) <= PAGE_LIMITS.points)) {
    throw new Undrawable(`a page of ${width} × ${height} points is outside the limits`);
  }
  if (wanted && width * height * (wanted / 72) ** 2 > MAX_WANTED_PIXELS)
    throw new Undrawable(`a page of ${width} × ${height} points has too many pixels at ${wanted} dpi`);
  return wanted ?? Math.max(1, Math.min(PICTURE_DPI, Math.floor(72 * Math.sqrt(MAX_PIXELS / (width * height)))));
}

/** Builds a picture from rows of dots at any resolution, in any order. Inks add up. */
export class Sheet {
  readonly dpi: number;
  private readonly width: number;
  private readonly height: number;
  /** The ink of each pixel: one value while a row has only grey, and then three. */
  private readonly rows: (Float64Array | undefined)[] = [];
  private readonly line: PixelLine;
  private expanded = new Int32Array(0);
  private spill = 0;
  private dots = 0;
  private grid?: DetailGrid;
  private readonly hash = new DotHash();
  /** In pixels. At a resolution that was asked for, it puts the first row's dots on whole pixels. */
  private shift?: { x: number; y: number };

  /** The size is in points. If it is unknown, pass the largest possible one and crop in `finish`. */
  constructor(
    { width, height }: Size,
    private readonly options: PictureOptions = {},
  ) {
    this.dpi = pictureDpi(width, height, options.dpi);
    this.width = Math.max(1, Math.round((width * this.dpi) / 72));
    this.height = Math.max(1, Math.round((height * this.dpi) / 72));
    this.line = new PixelLine(this.width);
  }

  /** A row of one bit a dot, the high bit first; a set bit is ink. */
  addBits(bits: Uint8Array, count: number, place: RowPosition, ink: Ink): void {
    const blanks = new BlankBytes(bits, 0);
    const end = blanks.skipBack(0, Math.min(bits.length, Math.ceil(count / 8)));
    if (end <= 0) return;
    const first = blanks.skip(0, end);
    if (this.expanded.length < (end - first) * 2) this.expanded = new Int32Array((end - first) * 4);
    const { expanded } = this;
    for (let at = first, to = 0; at < end; at++) {
      const byte = bits[at] as number;
      expanded[to++] = EXPANDED_NIBBLES[byte >> 4] as number;
      expanded[to++] = EXPANDED_NIBBLES[byte & 15] as number;
    }
    const layout = { count: Math.min(count, end * 8) - first * 8 };
    this.addSamples(new Uint8Array(expanded.buffer), layout, movedRight(place, first * 8), ink);
  }

  addRgb(rgb: Uint8Array, count: number, place: RowPosition): void {
    RGB_INKS.forEach((ink, offset) => this.addSamples(rgb, { count, offset, stride: 3, light: true }, place, ink));
  }

  /** One channel of a row, a byte a dot. A tall `dotHeight` draws repeated rows at the cost of one. */
  addSamples(data: Uint8Array, layout: SampleLayout, place: RowPosition, ink: Ink): void {
    const row = new SampleRow(data, layout);
    this.dots += Math.max(row.fullLength, this.width);
    if (this.dots > PAGE_LIMITS.dots) throw new Undrawable('a page has too many dots');
    if (!(row.length > 0)) return;
    const inked = movedRight(place, row.margin);
    const shown = layout.cover ? scaleInk(ink, layout.cover) : ink;
    const kept = this.spread(row, inked, shown);
    if (this.options.wantsDetail) {
      this.grid ??= new DetailGrid((this.width * 72) / this.dpi, (this.height * 72) / this.dpi, place);
      this.grid.add(row, inked, shown);
      this.hash.add(row, inked, ink);
    }
    this.spill += Math.max(0, (this.line.total / 255) * place.dotWidth * place.dotHeight - kept);
  }

  /** Samples that a printer gets and the picture cannot show, such as the low bytes of 16 bits. Only the dots' hash has them. */
  addUnseen(data: Uint8Array, layout: SampleLayout, place: RowPosition, id: number): void {
    if (!this.options.wantsDetail) return;
    const row = new SampleRow(data, layout);
    if (row.length > 0) this.hash.add(row, movedRight(place, row.margin), [0, 0, 0, id]);
  }

  /** `crop` is in points, from the top left corner. */
  finish(crop?: Size): Picture {
    const pixels = (points: number | undefined, most: number) =>
      Math.max(1, Math.min(most, Math.round(((points ?? Infinity) * this.dpi) / 72)));
    const [width, height] = [pixels(crop?.width, this.width), pixels(crop?.height, this.height)];
    const rgb = new Uint8ClampedArray(width * height * 3).fill(255);
    let cropped = 0;
    this.rows.forEach((row, y) => {
      if (!row) return;
      const shown = y < height ? width : 0;
      if (row.length > this.width) {
        writeColour(row, shown, rgb, y * width * 3);
        for (let at = shown * 3; at < row.length; at++) cropped += row[at] as number;
      } else {
        writeGrey(row, shown, rgb, y * width * 3);
        for (let at = shown * 3; at < row.length * 3; at++) cropped += row[(at / 3) | 0] as number;
      }
    });
    const spill = Math.round(this.spill + (cropped / 255 / 3) * (72 / this.dpi) ** 2);
    const picture = { width, height, dpi: this.dpi, rgb: new Uint8Array(rgb.buffer), spill };
    return this.options.wantsDetail ? { ...picture, detail: this.grid?.finish(), dots: this.hash.finish() } : picture;
  }

  /** Distributes a row over the pixels it covers. Returns the square points of ink on the sheet. */
  private spread(row: SampleRow, { x, y, dotWidth, dotHeight }: RowPosition, ink: Ink): number {
    if (!(dotWidth > 0 && dotHeight > 0 && Number.isFinite(x + y + dotWidth + dotHeight)))
      throw new Undrawable('a row has no size or place');
    const { line } = this;
    const scale = this.dpi / 72;
    const step = dotWidth * scale;
    const toPixel = (points: number) => (this.options.dpi ? Math.round(points * scale) - points * scale : 0);
    const shift = (this.shift ??= { x: toPixel(x), y: toPixel(y) });
    const top = y * scale + shift.y;
    const bottom = (y + dotHeight) * scale + shift.y;
    line.spread(row, x * scale + shift.x, step);
    const isGrey = ink[0] === ink[1] && ink[1] === ink[2];
    let covered = 0;
    for (let index = Math.max(0, Math.floor(top)); line.span > 0 && index < Math.min(this.height, bottom); index++) {
      const share = Math.min(bottom, index + 1) - Math.max(top, index);
      const pixels = this.rowAt(index, isGrey);
      const channels = pixels.length > this.width ? 3 : 1;
      for (let channel = 0; channel < channels; channel++)
        if (ink[channel] !== 0) line.addTo(pixels, channel, channels, share, ink[channel] as number);
      covered += share;
      this.dots += line.span;
    }
    return ((line.kept * step) / 255) * (covered / scale / scale);
  }

  private rowAt(index: number, isGrey: boolean): Float64Array {
    const known = this.rows[index];
    if (known && (isGrey || known.length > this.width)) return known;
    const row = (this.rows[index] = new Float64Array(this.width * (isGrey ? 1 : 3)));
    for (let x = 0; known && x < this.width; x++) row[x * 3] = row[x * 3 + 1] = row[x * 3 + 2] = known[x] as number;
    return row;
  }
}

function movedRight({ x, y, dotWidth, dotHeight, rows }: RowPosition, dots: number): RowPosition {
  return { x: x + dots * dotWidth, y, dotWidth, dotHeight, rows };
}

function lightOf(ink: number): number {
  return 255 - Math.round(ink * LEVEL_STEPS) / LEVEL_STEPS;
}

function writeColour(ink: Float64Array, pixels: number, rgb: Uint8ClampedArray, start: number): void {
  for (let at = 0; at < pixels * 3; at++) if (ink[at] !== 0) rgb[start + at] = lightOf(ink[at] as number);
}

function writeGrey(ink: Float64Array, pixels: number, rgb: Uint8ClampedArray, start: number): void {
  for (let x = 0, at = start; x < pixels; x++, at += 3)
    if (ink[x] !== 0) rgb[at] = rgb[at + 1] = rgb[at + 2] = lightOf(ink[x] as number);
}
