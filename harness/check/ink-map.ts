import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Box } from './sheets/boxes.js';

/** The ink of a whole page at low resolution. It is compressed, because a long document has one for each page. */
export interface InkMap {
  columns: number;
  rows: number;
  /** The side of a pixel, in points. */
  step: number;
  data: Uint8Array;
}

/** `amounts` are from 0 to 255, row by row. */
export function inkMapOf(amounts: Float32Array, columns: number, step: number): InkMap {
  const data = deflateRawSync(new Uint8ClampedArray(amounts), { level: 1 });
  return { columns, rows: amounts.length / columns, step, data };
}

/** Measures the ink in any box of a page, in constant time, with a summed-area table. */
export class InkMeter {
  private readonly sums: Uint32Array;

  /** `box` is the part of the page that the map covers, in points. */
  constructor(
    readonly map: InkMap,
    readonly box: Box = { left: 0, top: 0, right: map.columns * map.step, bottom: map.rows * map.step },
  ) {
    const { columns, rows } = map;
    const amounts = inflateRawSync(map.data);
    const sums = (this.sums = new Uint32Array((columns + 1) * (rows + 1)));
    for (let y = 0; y < rows; y++) {
      for (let x = 0, inRow = 0, at = (y + 1) * (columns + 1) + 1; x < columns; x++, at++) {
        inRow += amounts[y * columns + x] as number;
        sums[at] = inRow + (sums[at - columns - 1] as number);
      }
    }
  }

  /** From 0 to 1. What lies outside the page has no ink. */
  mean(box: Box): number {
    return this.grid(box, 1)[0] as number;
  }

  /** The mean ink of each cell of a box, row by row. */
  grid(box: Box, cells: number): Float32Array {
    const [left, right] = [box.left - this.box.left, box.right - this.box.left];
    const [top, bottom] = [box.top - this.box.top, box.bottom - this.box.top];
    const { step } = this.map;
    const [across, down] = [(right - left) / cells / step, (bottom - top) / cells / step];
    const means = new Float32Array(cells * cells);
    const above = new Float64Array(cells);
    for (let row = 0; row <= cells; row++) {
      const y = top / step + row * down;
      for (let column = 0, before = this.sumUpTo(left / step, y); column < cells; column++) {
        const after = this.sumUpTo(left / step + (column + 1) * across, y);
        const sum = after - before - (above[column] as number);
        if (row > 0) means[(row - 1) * cells + column] = Math.max(0, sum / (255 * across * down));
        above[column] = after - before;
        before = after;
      }
    }
    return means;
  }

  private sumUpTo(x: number, y: number): number {
    const { sums } = this;
    const { columns, rows } = this.map;
    const insideX = Math.max(0, Math.min(columns, x));
    const insideY = Math.max(0, Math.min(rows, y));
    const column = Math.min(columns - 1, Math.floor(insideX));
    const row = Math.min(rows - 1, Math.floor(insideY));
    const at = row * (columns + 1) + column;
    const share = insideX - column;
    const upper = (sums[at] as number) * (1 - share) + (sums[at + 1] as number) * share;
    const lower = (sums[at + columns + 1] as number) * (1 - share) + (sums[at + columns + 2] as number) * share;
    return upper + (lower - upper) * (insideY - row);
  }
}
