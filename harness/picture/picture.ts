export interface Size {
  width: number;
  height: number;
}

export type Point = readonly [x: number, y: number];

/** How much of red, green and blue an ink takes away, from 0 to 1. `id` keeps apart inks that look alike. */
export type Ink = readonly [red: number, green: number, blue: number, id?: number];

/** Where a row of dots lies: its top left corner from that of the sheet, and the size of a dot, all in points. */
export interface RowPosition {
  x: number;
  y: number;
  dotWidth: number;
  dotHeight: number;
  /** For a row that is repeated: how many rows `dotHeight` covers. */
  rows?: number;
}

/** Which bytes of a buffer are the row's samples. */
export interface SampleLayout {
  count: number;
  offset?: number;
  stride?: number;
  /** 255 is paper, as in RGB and grey; otherwise it is full ink. */
  light?: boolean;
  /** The share of its cell that a dot fills, if that is a guess. It changes the picture, and not the hash of the dots. */
  cover?: number;
}

/** A page at low resolution: each pixel is the mean of the dots under it. */
export interface Picture {
  width: number;
  height: number;
  dpi: number;
  /** Three bytes a pixel, row by row. */
  rgb: Uint8Array;
  /** Square points of ink that fell outside the picture. */
  spill: number;
  /** Only on request, because it is slow to compute and only comparisons need it. */
  detail?: Detail;
  /** With `detail`, for a page that was sent as rows of dots. */
  dots?: Dots;
}

export interface Dots {
  /** Of the place, ink and level of every dot. */
  hash: string;
  /** Of the smallest dots; 0 on a blank page. */
  dpi: { x: number; y: number };
}

export interface PictureOptions {
  wantsDetail?: boolean;
  /** Instead of the usual resolution. */
  dpi?: number;
}

/** A page at or near the printer's own resolution. */
export interface Detail {
  dpi: number;
  width: number;
  /** The size of one of the printer's dots, in whole pixels. */
  dot: Size;
  /** Rendered separately from the picture, in which Ghostscript snaps glyphs to larger pixels. */
  redrawn?: boolean;
  /** Bands of rows, from the top. Each is compressed planes of ink: none if blank, one if grey, or else three. */
  bands: Uint8Array[][];
}

/** A page is past a limit, or its marks have no size or place. */
export class Undrawable extends Error {
  override name = 'Undrawable';
}

/** Far above real pages; they bound the time and memory that corrupt data can take. */
export const PAGE_LIMITS = { points: 72 * 1200, dots: 2 ** 34 };
