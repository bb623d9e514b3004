import { BlankBytes } from '../blank-bytes.js';
import type { Point } from '../picture.js';
import type { Canvas } from './canvas.js';
import { Columns, type ImageSetup } from './image-setup.js';

const COPY = 0xcc;

/** An `ImageLine` for images that replace the page. Drivers send whole pages this way, so it skips what is white. */
export class CopiedLine {
  private readonly dots: Columns;
  private readonly palette?: Uint8Array;
  private rows = 0;
  /** For each pixel: the red, green and blue taken away, and its dots in one row. Absent while all is white. */
  private inks?: Float64Array;

  static canDraw({ bits, palette = [], transparent, paint }: ImageSetup): boolean {
    return bits === 8 && !transparent && paint.rop === COPY && palette.every((level) => level === (level & 255));
  }

  constructor(
    private readonly setup: ImageSetup,
    private readonly columns: Point,
  ) {
    this.dots = new Columns(setup);
    if (!setup.palette) return;
    // Entries that are missing are black.
    this.palette = new Uint8Array(Math.max(setup.palette.length, 256 * setup.channels));
    this.palette.set(setup.palette);
  }

  add(bytes: Uint8Array): void {
    const { width, channels } = this.setup;
    const { dots, palette } = this;
    const [left, right] = this.columns;
    const apart = channels >> 1;
    const colours = palette ?? bytes;
    const dotBytes = palette ? 1 : channels;
    let white: BlankBytes | undefined;
    this.rows++;
    for (let x = left; x < right; x++) {
      const first = dots.firstDot(x);
      const end = dots.endDot(x, first);
      let red = 0;
      let green = 0;
      let blue = 0;
      for (let dot = first; dot < end; dot++) {
        const at = (palette ? (bytes[dot] as number) : dot) * channels;
        red += 255 - (colours[at] as number);
        green += 255 - (colours[at + apart] as number);
        blue += 255 - (colours[at + apart * 2] as number);
      }
      if (red + green + blue === 0) {
        white ??= new BlankBytes(bytes, bytes[first * dotBytes] as number);
        const inked = Math.floor(white.skip(first * dotBytes, width * dotBytes) / dotBytes);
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
