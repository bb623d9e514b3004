import type { Picture } from '../pdl/model.js';
import { inkMapOf, type InkMap } from './ink-map.js';

export const CELLS = 40;

/** A page's inked area on a coarse grid, which makes it independent of margins and scaling. */
export interface Thumbnail {
  /** Of the picture, in points. */
  width: number;
  height: number;
  /** The inked area, as shares of the picture's sides. Absent if the page is blank. */
  box?: { left: number; top: number; right: number; bottom: number };
  /** Mean ink of each cell of the box, from 0 to 1, row by row. */
  ink: Float32Array;
  /** The same for near-black ink only, which every printer reproduces. */
  dark: Float32Array;
  /** Square points that are clearly coloured. */
  colour: number;
  /** The same two forms of ink for the whole picture, and finer. Absent if the page is blank. */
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
  const inkAt = (at: number) => 255 - ((rgb[at] as number) + (rgb[at + 1] as number) + (rgb[at + 2] as number)) / 3;
  const white = Buffer.alloc(width * 3, 255);
  const rows: number[] = [];
  let [left, right] = [width, 0];
  for (let y = 0; y < height; y++) {
    const start = y * width * 3;
    if (white.equals(rgb.subarray(start, start + width * 3))) continue;
    let [first, end] = [0, width];
    while (first < end && inkAt(start + first * 3) < INKED) first++;
    while (first < end && inkAt(start + (end - 1) * 3) < INKED) end--;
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
  for (const y of rows) {
    const row = Math.floor(((y - top) * CELLS) / (bottom - top)) * CELLS;
    const mapRow = Math.floor(y / shrink) * columns;
    for (let x = left, at = (y * width + left) * 3; x < right; x++, at += 3) {
      const red = rgb[at] as number;
      const green = rgb[at + 1] as number;
      const blue = rgb[at + 2] as number;
      if ((red & green & blue) === 255) continue;
      const cell = row + (cellColumns[x] as number);
      const pixel = mapRow + (mapColumns[x] as number);
      const ink = 255 - (red + green + blue) / 3;
      (inkCells[cell] as number) += (ink / 255) * share;
      (inkMap[pixel] as number) += ink * mapShare;
      if (255 - Math.max(red, green, blue) >= DARK) {
        (darkCells[cell] as number) += share;
        (darkMap[pixel] as number) += 255 * mapShare;
      }
      if (red === green && green === blue) continue;
      const block = (Math.floor(y / BLOCK) * across + Math.floor(x / BLOCK)) * 2;
      (blocks[block] as number) += red - green;
      (blocks[block + 1] as number) += green - blue;
    }
  }
  for (let at = 0; at < blocks.length; at += 2) {
    const [a, b] = [blocks[at] as number, blocks[at + 1] as number];
    if (Math.max(Math.abs(a), Math.abs(b), Math.abs(a + b)) >= COLOURED * BLOCK * BLOCK)
      thumbnail.colour += ((BLOCK * 72) / dpi) ** 2;
  }
  const box = { left: left / width, top: top / height, right: right / width, bottom: bottom / height };
  const step = (shrink * 72) / dpi;
  return { ...thumbnail, box, maps: { ink: inkMapOf(inkMap, columns, step), dark: inkMapOf(darkMap, columns, step) } };
}
