import { BlankBytes } from '../blank-bytes.js';
import type { Picture, Size } from '../picture.js';

/** Blank cells around the picture, so that a cell's neighbours and theirs always exist. */
const BORDER = 2;

/** The mean ink of square cells: red, green and blue taken away, from 0 to 255. */
export class CellGrid {
  readonly ink: Float32Array;
  readonly stride: number;

  /** The size is in cells. */
  constructor(private readonly size: Size) {
    this.stride = (size.width + 2 * BORDER) * 3;
    this.ink = new Float32Array(this.stride * (size.height + 2 * BORDER));
  }

  /** A grid with one cell for each square of `side` × `side` of these. */
  merged(side: number): CellGrid {
    const large = new CellGrid(inCells(this.size, side));
    for (let y = 0; y < this.size.height; y++)
      addCells(this.row(y), this.size.width, side, large.row(Math.floor(y / side)));
    return large;
  }

  /** One channel of a cell, blurred with its neighbours, which evens out a dither. */
  blurred(at: number): number {
    return (this.across(at - this.stride) + 2 * this.across(at) + this.across(at + this.stride)) / 16;
  }

  /** How far `value` lies outside what this grid has at a cell, or up to `reach` of the way to a neighbour. */
  excess(value: number, at: number, reach: number): number {
    const here = this.blurred(at);
    const sign = Math.sign(value - here);
    let most = 0;
    for (let row = at - this.stride; row <= at + this.stride; row += this.stride)
      for (let near = row - 3; near <= row + 3; near += 3) most = Math.max(most, (this.blurred(near) - here) * sign);
    return Math.abs(value - here) - most * reach;
  }

  /** The cells from the first of a row on. */
  protected row(y: number): Float32Array {
    return this.ink.subarray((y + BORDER) * this.stride + BORDER * 3);
  }

  private across(at: number): number {
    return (this.ink[at - 3] as number) + 2 * (this.ink[at] as number) + (this.ink[at + 3] as number);
  }
}

/** The cells of a picture. */
export class InkGrid extends CellGrid {
  /** The ink in each column and each row of pixels, blurred over a cell each way to even out a dither. */
  readonly columns: Float64Array;
  readonly rows: Float64Array;

  /** `size` is in pixels, and at least the picture's. */
  constructor({ width, height, rgb }: Picture, size: Size, cell: number) {
    super(inCells(size, cell));
    const columns = new Float64Array(size.width);
    const rows = new Float64Array(size.height);
    for (let y = 0; y < height; y++) {
      const pixels = rgb.subarray(y * width * 3, (y + 1) * width * 3);
      const cells = this.row(Math.floor(y / cell));
      new BlankBytes(pixels, 255).eachInkedRun(3, (start, end) => {
        (rows[y] as number) += addRun(pixels, start, end, cell, cells, columns);
      });
    }
    this.columns = blurProfile(columns, cell);
    this.rows = blurProfile(rows, cell);
  }
}

/** `floor` is in levels of ink, `share` of the ink that both have, and `reach` of a cell. */
export interface Tolerance {
  floor: number;
  /** More levels where both have ink: each dither rounds a tone to its own few steps. */
  rounding: number;
  share: number;
  reach: number;
}

/** Whether any cell differs by more than an edge that moved a little, or a stroke that grew a little, would explain. */
export function differBeyond(a: CellGrid, b: CellGrid, { floor, rounding, share, reach }: Tolerance): boolean {
  const [first, second] = [a.ink, b.ink];
  for (let at = 0; at < first.length; at++) {
    if (Math.abs((first[at] as number) - (second[at] as number)) <= floor) continue;
    const x = a.blurred(at);
    const y = b.blurred(at);
    const allowed = floor + Math.min(x, y, rounding) + share * Math.min(x, y);
    if (Math.abs(x - y) <= allowed) continue;
    if (b.excess(x, at, reach) > allowed || a.excess(y, at, reach) > allowed) return true;
  }
  return false;
}

function inCells({ width, height }: Size, side: number): Size {
  return { width: Math.ceil(width / side), height: Math.ceil(height / side) };
}

/** Adds a row of `count` small cells to the large ones that they lie in. */
function addCells(small: Float32Array, count: number, side: number, large: Float32Array): void {
  for (let at = 0, to = 0; at < count * 3; to += 3) {
    let red = 0;
    let green = 0;
    let blue = 0;
    for (const end = Math.min(count * 3, at + side * 3); at < end; at += 3) {
      red += small[at] as number;
      green += small[at + 1] as number;
      blue += small[at + 2] as number;
    }
    (large[to] as number) += red / side / side;
    (large[to + 1] as number) += green / side / side;
    (large[to + 2] as number) += blue / side / side;
  }
}

/** Adds the ink of some pixels of a row to their cells and columns, and returns its sum. */
function addRun(rgb: Uint8Array, start: number, end: number, cell: number, cells: Float32Array, columns: Float64Array) {
  const share = 1 / cell / cell;
  let total = 0;
  for (let x = start, column = Math.floor(start / cell); x < end; column++) {
    const to = column * 3;
    for (const stop = Math.min(end, (column + 1) * cell); x < stop; x++) {
      const red = 255 - (rgb[x * 3] as number);
      const green = 255 - (rgb[x * 3 + 1] as number);
      const blue = 255 - (rgb[x * 3 + 2] as number);
      if ((red | green | blue) === 0) continue;
      (cells[to] as number) += red * share;
      (cells[to + 1] as number) += green * share;
      (cells[to + 2] as number) += blue * share;
      (columns[x] as number) += red + green + blue;
      total += red + green + blue;
    }
  }
  return total;
}

function blurProfile(profile: Float64Array, radius: number): Float64Array {
  return profile.map((_, at) => {
    let sum = 0;
    for (let near = Math.max(0, at - radius); near <= Math.min(profile.length - 1, at + radius); near++)
      sum += (profile[near] as number) * (radius + 1 - Math.abs(near - at));
    return sum / (radius + 1) ** 2;
  });
}
