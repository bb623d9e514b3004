import type { SampleRow } from './sample-row.js';

/** A row of dots, distributed by area over a row of pixels. It lists only the pixels that get ink. */
export class PixelLine {
  /** The pixels that the row spans. */
  span = 0;
  /** The sums of the levels of all dots, and of those that fall on the pixels. */
  total = 0;
  kept = 0;
  private count = 0;
  private readonly pixels: Int32Array;
  private readonly amounts: Float64Array;

  constructor(private readonly width: number) {
    this.pixels = new Int32Array(width);
    this.amounts = new Float64Array(width);
  }

  /** `left` and `step`, the width of a dot, are in pixels. */
  spread(row: SampleRow, left: number, step: number): void {
    const { pixels, amounts } = this;
    const { length } = row;
    const from = Math.max(0, Math.floor(left));
    const to = Math.min(this.width, Math.ceil(left + length * step));
    let count = 0;
    // `sum` is of the dots before `summed`. `before` and `after` are the sums up to a pixel's two edges.
    let summed = 0;
    let sum = 0;
    let first = 0;
    let before = 0;
    for (let edge = from; edge <= to; edge++) {
      const position = Math.max(0, Math.min(length, (edge - left) / step));
      const dot = position | 0;
      if (dot > summed) {
        sum += row.sum(summed, dot);
        summed = dot;
      }
      const after = dot < length ? sum + row.level(dot) * (position - dot) : sum;
      if (edge === from) first = after;
      else if (after !== before) {
        pixels[count] = edge - 1;
        amounts[count++] = (after - before) * step;
      } else if (dot === summed) {
        summed = row.nextInked(dot);
        // It resumes a pixel early, so that rounding cannot skip ink.
        edge = Math.max(edge, Math.min(to, Math.floor(left + summed * step)) - 1);
      }
      before = after;
    }
    this.count = count;
    this.span = Math.max(0, to - from);
    this.total = sum + row.sum(summed, length);
    this.kept = before - first;
  }

  /** Adds to one channel of a row of pixels. `share` is how much of that row's height the dots cover. */
  addTo(row: Float64Array, channel: number, channels: number, share: number, ink: number): void {
    const { pixels, amounts, count } = this;
    for (let at = 0; at < count; at++)
      (row[(pixels[at] as number) * channels + channel] as number) += (amounts[at] as number) * share * ink;
  }
}
