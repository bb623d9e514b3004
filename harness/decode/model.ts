import type { Picture, Size } from '../picture/picture.js';

/** A setting or an item of metadata. */
export interface Setting {
  /** As a person would look it up: `@PJL SET RESOLUTION`, `ESC &l#S (duplex)`. It holds no value. */
  name: string;
  value: string;
  /** How many pages had ended before it. */
  after: number;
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

export interface Page extends PageHeader {
  picture: Picture;
}

/** Decoded printer data, without its pictures. */
export interface DecodedJob {
  /** Wrappers and page languages, in order of appearance. */
  languages: string[];
  documentName?: string;
  /** Every command that is not part of a picture. */
  settings: Setting[];
  /** Comments and version strings. */
  metadata: Setting[];
  /** Lengths and counts that follow from the data. They count as settings only while that data is unchanged. */
  derived?: Setting[];
  pages: PageHeader[];
  /** A hash of all but the metadata and the derived values. */
  body: string;
  /** Only with `detail`, and only if all of the data is decoded. */
  accounts?: ByteAccounts;
  /** The name of the suite's own decoder that read the data, or failed on it. */
  suiteDecoder?: string;
  /** Present if some of the data cannot be decoded; `pages` is then empty. */
  undecoded?: {
    why: string;
    hash: string;
    /** Present if a printer would refuse the data too. Otherwise it uses something that is not implemented here. */
    invalid?: { offset: number; rule: string };
  };
}

/** A way in which two jobs may differ in their bytes, if they have the same settings and dots. */
export interface Equivalence {
  /** Completes "the bytes differ in …". */
  name: string;
  /** Why a printer does the same either way. */
  reason: string;
}

/** A language's table. */
export type Equivalences = Record<string, Equivalence>;

export interface ByteAccounts {
  /** A hash of the bytes that each equivalence covers, by its name. */
  covered: Record<string, string>;
  /** The other bytes, which must not differ: their hash, and the offset and hash of each of their first runs. */
  rest: { hash: string; runs: [offset: number, hash: string][] };
}

/** The data uses something that is not implemented here, or is past one of our limits. A printer may well take it. */
export class Undecodable extends Error {
  override name = 'Undecodable';
}

/** The data breaks a rule of its language, so that a printer would refuse it. */
export class Invalid extends Undecodable {
  override name = 'Invalid';

  /** `rule` says what is wrong, without the place. `offset` is the place; the default is as far as the data was read. */
  constructor(
    rule: string,
    readonly offset?: number,
  ) {
    super(rule);
  }
}

export const NO_DECODER = 'there is no decoder for this language';

/** Far above real jobs; they bound the time and memory that corrupt data can take. */
export const LIMITS = { pages: 2000, rowBytes: 1 << 22 };
