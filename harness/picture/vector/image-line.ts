import type { Point } from '../picture.js';
import type { Canvas } from './canvas.js';
import { CopiedLine } from './copied-line.js';
import { Columns, type ImageSetup } from './image-setup.js';

/** Collects the rows of an image that share one line of the canvas. */
export interface ImageLine {
  add(bytes: Uint8Array): void;
  draw(canvas: Canvas, y: number): void;
  clear(): void;
}

/** `columns` are the pixels that the image covers. */
export function imageLine(setup: ImageSetup, columns: Point): ImageLine {
  return CopiedLine.canDraw(setup) ? new CopiedLine(setup, columns) : new BlendedLine(setup, columns);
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
