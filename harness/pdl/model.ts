/** A setting or an item of metadata. */
export interface Entry {
  /** As a person would look it up: `@PJL SET RESOLUTION`, `ESC &l#S (duplex)`. It holds no value. */
  name: string;
  value: string;
  /** How many pages had ended before it. */
  after: number;
}

export interface Size {
  width: number;
  height: number;
}

export type Duplex = 'none' | 'long-edge' | 'short-edge';

/** What the data says of a page. What it does not say is left out, and never guessed. */
export interface PageHeader {
  /** The paper in points, as the page is laid on it. */
  paper?: { width: number; height: number; name?: string };
  /** Of the raster, in dots. */
  dots?: Size;
  resolution?: { x: number; y: number };
  /** For each channel. */
  bits?: number;
  channels?: number;
  colourSpace?: string;
  duplex?: Duplex;
  /** How often the printer is asked, in this language, to print the page. */
  copies?: number;
  collate?: boolean;
}

/** How much of red, green and blue an ink takes away, from 0 to 1. */
export type Ink = readonly [number, number, number];

/** Where a row of dots lies: its top left corner from that of the sheet, and the size of a dot, all in points. */
export interface RowPosition {
  x: number;
  y: number;
  dotWidth: number;
  dotHeight: number;
}

/** Which bytes of a buffer are the row's samples. */
export interface Layout {
  count: number;
  offset?: number;
  stride?: number;
  /** 255 is paper, as in RGB and grey; otherwise it is full ink. */
  light?: boolean;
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
  /** Only if asked for with `withDetail`. */
  detail?: Detail;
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

export interface Page extends PageHeader {
  picture: Picture;
}

/** Decoded printer data, without its pictures. */
export interface DecodedJob {
  /** Wrappers and page languages, in order of appearance. */
  languages: string[];
  documentName?: string;
  /** Every command that is not part of a picture. */
  settings: Entry[];
  /** Comments and version strings. */
  metadata: Entry[];
  /** Lengths and counts that follow from the data. They count as settings only while that data is unchanged. */
  derived?: Entry[];
  pages: PageHeader[];
  /** A hash of all but the metadata and the derived values. */
  body: string;
  /** The name of the suite's own decoder that read the data, or failed on it. */
  suiteDecoder?: string;
  /** Present if some of the data cannot be decoded; `pages` is then empty. */
  undecoded?: { why: string; hash: string };
}

/** The data is cut, corrupt, past a limit, or uses something that the decoder cannot draw. */
export class Undecodable extends Error {
  override name = 'Undecodable';
}

export const NO_DECODER = 'there is no decoder for this language';

/** Far above real jobs; they bound the time and memory that corrupt data can take. */
export const LIMITS = { pages: 2000, pagePoints: 72 * 1200, rowBytes: 1 << 22, pageDots: 2 ** 34 };
