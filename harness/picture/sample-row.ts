import { BlankBytes } from './blank-bytes.js';
import type { SampleLayout } from './picture.js';

/** One channel of a row, from its first dot with ink to its last. Dots are numbered from the first with ink. */
export class SampleRow {
  /** The dots of the whole row. */
  readonly fullLength: number;
  /** The blank dots that were left out on the left. */
  readonly margin: number;
  /** 0 if the row is blank. */
  readonly length: number;
  private readonly offset: number;
  private readonly stride: number;
  private readonly paper: number;
  private readonly blanks: BlankBytes;

  constructor(
    private readonly data: Uint8Array,
    { count, offset = 0, stride = 1, light = false }: SampleLayout,
  ) {
    this.offset = offset;
    this.stride = stride;
    this.paper = light ? 255 : 0;
    this.blanks = new BlankBytes(data, this.paper);
    this.length = this.fullLength = Math.max(0, Math.min(count, Math.ceil((data.length - offset) / stride)));
    this.margin = this.nextInked(0);
    const start = offset + this.margin * stride;
    let end = Math.ceil((this.blanks.skipBack(start, this.endOffset()) - offset) / stride);
    while (end > this.margin && this.level(end - 1) === 0) end--;
    this.offset = start;
    this.length = Math.max(0, end - this.margin);
  }

  /** From 0 for paper to 255. */
  level(dot: number): number {
    return (this.data[this.offset + dot * this.stride] as number) ^ this.paper;
  }

  /** The sum of the levels from `start` up to `end`. */
  sum(start: number, end: number): number {
    const { data, offset, stride, paper } = this;
    let sum = 0;
    for (let at = offset + start * stride, stop = offset + end * stride; at < stop; at += stride)
      sum += (data[at] as number) ^ paper;
    return sum;
  }

  /** The first dot from `start` on that has ink, or else `length`. */
  nextInked(start: number): number {
    const { offset, stride, length } = this;
    if (start >= length) return length;
    let dot = Math.ceil((this.blanks.skip(offset + start * stride, this.endOffset()) - offset) / stride);
    // The byte that ended the blank run may belong to another channel.
    while (dot < length && this.level(dot) === 0) dot++;
    return dot;
  }

  private endOffset(): number {
    return this.offset + (this.length - 1) * this.stride + 1;
  }
}
