import { BlankBytes } from '../blank-bytes.js';
import type { Canvas } from './canvas.js';
import type { ImageSetup } from './image.js';
import type { Point } from './operations.js';

/** Collects the rows of an image that share one line of the canvas. */
export interface ImageLine {
  add(bytes: Uint8Array): void;
  draw(canvas: Canvas, y: number): void;
  clear(): void;
}

const COPY = 0xcc;

/** `columns` are the pixels that the image covers. */
export function imageLine(setup: ImageSetup, columns: Point): ImageLine {
  const { palette, transparent, paint } = setup;
  return !palette && !transparent && paint.rop === COPY
    ? new CopiedLine(setup, columns)
    : new BlendedLine(setup, columns);
}

/** Says which dots of a row lie under a pixel. Each pixel has at least one. */
class Columns {
  private readonly width: number;
  private readonly left: number;
  private readonly step: number;
  private readonly middle: number;

  constructor({ width, corner, size }: ImageSetup) {
    this.width = width;
    this.left = corner[0];
    this.step = width / size[0];
    this.middle = Math.min(this.step, 1) / 2;
  }

  firstDot(x: number): number {
    return Math.max(0, Math.min(this.width - 1, Math.floor((x - this.left) * this.step + this.middle)));
  }

  endDot(x: number, first: number): number {
    return Math.min(this.width, Math.max(first + 1, Math.floor((x + 1 - this.left) * this.step + this.middle)));
  }

  /** No pixel before this one has the dot or a later one. */
  pixelBefore(dot: number): number {
    return dot > 0 ? Math.floor(this.left + (dot - 1) / this.step) - 1 : 0;
  }
}

class BlendedLine implements ImageLine {
  private readonly dots: Columns;
  private readonly sums: Float64Array;

  constructor(
    private readonly setup: ImageSetup,
    private readonly columns: Point,
  ) {
    this.dots = new Columns(setup);
    this.sums = new Float64Array((columns[1] - columns[0]) * 5);
  }

  add(bytes: Uint8Array): void {
    const { bits, channels, palette, transparent } = this.setup;
    const { sums, dots } = this;
    const [mask, apart, colours] = [(1 << bits) - 1, channels >> 1, palette ?? bytes];
    for (let x = this.columns[0], at = 0; at < sums.length; x++, at += 5) {
      for (let dot = dots.firstDot(x), end = dots.endDot(x, dot); dot < end; dot++) {
        const index = palette ? ((bytes[(dot * bits) >> 3] as number) >> (8 - bits - ((dot * bits) & 7))) & mask : dot;
        const red = colours[index * channels] ?? 0;
        const green = colours[index * channels + apart] ?? 0;
        const blue = colours[index * channels + apart * 2] ?? 0;
        (sums[at + 4] as number)++;
        if (transparent && (red & green & blue) === 255) continue;
        (sums[at] as number) += red;
        (sums[at + 1] as number) += green;
        (sums[at + 2] as number) += blue;
        (sums[at + 3] as number)++;
      }
    }
  }

  draw(canvas: Canvas, y: number): void {
    canvas.blend(y, this.columns[0], this.sums, this.setup.paint);
  }

  clear(): void {
    this.sums.fill(0);
  }
}

/** For direct colours that replace the page. Drivers send whole pages this way, so it skips what is white. */
class CopiedLine implements ImageLine {
  private readonly dots: Columns;
  private rows = 0;
  /** For each pixel: the red, green and blue taken away, and its dots in one row. Absent while all is white. */
  private inks?: Float64Array;

  constructor(
    private readonly setup: ImageSetup,
    private readonly columns: Point,
  ) {
    this.dots = new Columns(setup);
  }

  add(bytes: Uint8Array): void {
    const { width, channels } = this.setup;
    const { dots } = this;
    const [left, right] = this.columns;
    const apart = channels >> 1;
    const white = new BlankBytes(bytes, 255);
    this.rows++;
    for (let x = left; x < right; x++) {
      const first = dots.firstDot(x);
      const end = dots.endDot(x, first);
      let red = 0;
      let green = 0;
      let blue = 0;
      for (let at = first * channels; at < end * channels; at += channels) {
        red += 255 - (bytes[at] as number);
        green += 255 - (bytes[at + apart] as number);
        blue += 255 - (bytes[at + apart * 2] as number);
      }
      if (red + green + blue === 0) {
        const inked = Math.floor(white.skip(first * channels, width * channels) / channels);
        if (inked === width) return;
        x = Math.max(x, dots.pixelBefore(inked) - 1);
        continue;
      }
      const inks = (this.inks ??= new Float64Array((right - left) * 4));
      const at = (x - left) * 4;
      (inks[at] as number) += red;
      (inks[at + 1] as number) += green;
      (inks[at + 2] as number) += blue;
      inks[at + 3] = end - first;
    }
  }

  draw(canvas: Canvas, y: number): void {
    const { inks, rows, columns } = this;
    canvas.eachRun(y, columns, this.setup.paint.clip, (row, from, to) => {
      row.fill(255, from * 3, to * 3);
      if (inks) writeMeans(inks.subarray((from - columns[0]) * 4, (to - columns[0]) * 4), rows, row, from * 3);
    });
  }

  clear(): void {
    this.rows = 0;
    this.inks?.fill(0);
  }
}

function writeMeans(inks: Float64Array, rows: number, row: Uint8ClampedArray, start: number): void {
  for (let at = 0, to = start; at < inks.length; at += 4, to += 3) {
    const dots = (inks[at + 3] as number) * rows;
    if (dots === 0) continue;
    row[to] = 255 - (inks[at] as number) / dots;
    row[to + 1] = 255 - (inks[at + 1] as number) / dots;
    row[to + 2] = 255 - (inks[at + 2] as number) / dots;
  }
}
