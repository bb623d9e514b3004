import { BlankBytes } from '../picture/blank-bytes.js';
import type { Picture } from '../picture/picture.js';
import { inkMapOf, type InkMap } from './ink-map.js';
import type { Box } from './sheets/boxes.js';

export const CELLS = 40;

/** A page's inked area on a coarse grid, which makes it independent of margins and scaling. */
export interface Thumbnail {
  /** Of the picture, in points. */
  width: number;
  height: number;
  /** The inked area, as shares of the picture's sides. Absent if the page is blank. */
  box?: Box;
  /** Mean ink of each cell of the box, from 0 to 1, row by row. */
  ink: Float32Array;
  /** The share of each cell that has near-black ink, which every printer reproduces. */
  dark: Float32Array;
  /** Square points that are clearly coloured. */
  colour: number;
  /** All ink and near-black ink on finer grids, over the whole picture. Absent if the page is blank. */
  maps?: { ink: InkMap; dark: InkMap };
}

const INKED = 24;
const DARK = 150;
const COLOURED = 80;
/** A dither mixes grey from coloured dots, so colour is measured in square blocks of this many pixels a side. */
const BLOCK = 6;
/** The most pixels on a side of an ink map. */
const MAP_SIDE = 600;

export function thumbnailOf({ width, height, dpi, rgb }: Picture): Thumbnail {
  const thumbnail = {
    width: (width * 72) / dpi,
    height: (height * 72) / dpi,
    ink: new Float32Array(CELLS * CELLS),
    dark: new Float32Array(CELLS * CELLS),
    colour: 0,
  };
  const rowAt = (y: number) => rgb.subarray(y * width * 3, (y + 1) * width * 3);
  const rows: number[] = [];
  let [left, right] = [width, 0];
  for (let y = 0; y < height; y++) {
    const { first, end } = inkedColumns(rowAt(y));
    if (first === end) continue;
    [left, right] = [Math.min(left, first), Math.max(right, end)];
    rows.push(y);
  }
  const [top, bottom] = [rows[0], (rows.at(-1) ?? 0) + 1];
  if (top === undefined) return thumbnail;

  const share = (CELLS * CELLS) / ((right - left) * (bottom - top));
  const across = Math.ceil(width / BLOCK);
  const blocks = new Float32Array(across * Math.ceil(height / BLOCK) * 2);
  const shrink = Math.ceil(Math.max(width, height) / MAP_SIDE);
  const columns = Math.ceil(width / shrink);
  const inkMap = new Float32Array(columns * Math.ceil(height / shrink));
  const darkMap = new Float32Array(inkMap.length);
  const { ink: inkCells, dark: darkCells } = thumbnail;
  const perColumn = (indexOf: (x: number) => number) => Int32Array.from({ length: right }, (_, x) => indexOf(x));
  const cellColumns = perColumn((x) => ((x - left) * CELLS) / (right - left));
  const mapColumns = perColumn((x) => x / shrink);
  const mapShare = 1 / shrink ** 2;
  const sums = { inkCells, darkCells, inkMap, darkMap, blocks, cellColumns, mapColumns, share, mapShare };
  for (const y of rows) {
    const starts = {
      cell: Math.floor(((y - top) * CELLS) / (bottom - top)) * CELLS,
      map: Math.floor(y / shrink) * columns,
      block: Math.floor(y / BLOCK) * across,
    };
    const row = rowAt(y);
    new BlankBytes(row, 255).eachInkedRun(3, (start, end) =>
      addRun(row, Math.max(left, start), Math.min(right, end), starts, sums),
    );
  }
  for (let at = 0; at < blocks.length; at += 2) {
    const a = blocks[at] as number;
    const b = blocks[at + 1] as number;
    if (Math.max(Math.abs(a), Math.abs(b), Math.abs(a + b)) >= COLOURED * BLOCK * BLOCK)
      thumbnail.colour += ((BLOCK * 72) / dpi) ** 2;
  }
  const box = { left: left / width, top: top / height, right: right / width, bottom: bottom / height };
  const step = (shrink * 72) / dpi;
  return { ...thumbnail, box, maps: { ink: inkMapOf(inkMap, columns, step), dark: inkMapOf(darkMap, columns, step) } };
}

function inkedColumns(rgb: Uint8Array): { first: number; end: number } {
  const white = new BlankBytes(rgb, 255);
  let first = Math.floor(white.skip(0, rgb.length) / 3);
  let end = Math.ceil(white.skipBack(first * 3, rgb.length) / 3);
  while (first < end && inkAt(rgb, first * 3) < INKED) first++;
  while (first < end && inkAt(rgb, (end - 1) * 3) < INKED) end--;
  return { first, end };
}

function inkAt(rgb: Uint8Array, at: number): number {
  return 255 - ((rgb[at] as number) + (rgb[at + 1] as number) + (rgb[at + 2] as number)) / 3;
}

/** The grids that pixels are added to, the column of a grid that each pixel falls in, and a pixel's share of a cell. */
type Sums = Record<'inkCells' | 'darkCells' | 'inkMap' | 'darkMap' | 'blocks', Float32Array> &
  Record<'cellColumns' | 'mapColumns', Int32Array> &
  Record<'share' | 'mapShare', number>;
/** Where a row of pixels starts in each kind of grid. */
type RowStarts = Record<'cell' | 'map' | 'block', number>;

function addRun(rgb: Uint8Array, start: number, end: number, starts: RowStarts, sums: Sums): void {
  const { inkCells, darkCells, inkMap, darkMap, blocks, cellColumns, mapColumns, share, mapShare } = sums;
  for (let x = start, at = start * 3; x < end; x++, at += 3) {
    const red = rgb[at] as number;
    const green = rgb[at + 1] as number;
    const blue = rgb[at + 2] as number;
    if ((red & green & blue) === 255) continue;
    const cell = starts.cell + (cellColumns[x] as number);
    const pixel = starts.map + (mapColumns[x] as number);
    const ink = inkAt(rgb, at);
    (inkCells[cell] as number) += (ink / 255) * share;
    (inkMap[pixel] as number) += ink * mapShare;
    if (255 - Math.max(red, green, blue) >= DARK) {
      (darkCells[cell] as number) += share;
      (darkMap[pixel] as number) += 255 * mapShare;
    }
    if (red === green && green === blue) continue;
    const block = (starts.block + Math.floor(x / BLOCK)) * 2;
    (blocks[block] as number) += red - green;
    (blocks[block + 1] as number) += green - blue;
  }
}
