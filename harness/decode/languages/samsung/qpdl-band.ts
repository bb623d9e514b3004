import type { Size } from '../../../picture/picture.js';
import type { Range } from '../../../system/byte-range.js';
import type { ByteReader } from '../../byte-reader.js';
import { Invalid, Undecodable } from '../../model.js';
import { checkBandSize } from './bitmap.js';
import { ALIGNMENT, matchTable, unpackBlackRuns, unpackMatches, unpackRunLength } from './compression.js';

export const COMPRESSION = { blackRuns: 0x0d, runLength: 0x0e, matches: 0x11, jbigPage: 0x13, jbigBand: 0x15 };
export const BLACK = 4;

/** One colour of a band record. With JBIG, some drivers state the width in bytes. */
export interface QpdlBand extends Size {
  number: number;
  /** 1 to 4 for C, M, Y and K. Data for a monochrome printer has none. */
  colour?: number;
  compression: number;
  /** Without the checksum. */
  data: Buffer;
  /** The offset of `data`. */
  start: number;
  /** What precedes and follows `data` in its record. */
  frame: [Range, Range];
}

const SIGNATURE = 0x09abcdef;
/** What SpliX keeps to with compression 0x11. */
const [MAX_DISTANCE, MAX_FIRST_LITERAL] = [2048, 128];

/** Reads a band record, after its type. In version 1, the colours of a band share one record, which a NUL ends. */
export function readBands(input: ByteReader, version: number, previous?: QpdlBand): QpdlBand[] {
  if (version === 0) throw new Undecodable('the bands of version 0 are not decoded');
  const start = input.position - 1;
  const header = input.bytes(5);
  const shared = { number: header.readUInt8(0), width: header.readUInt16BE(1), height: header.readUInt16BE(3) };
  checkBandSize(shared);
  let last = { ...shared, ...readColour(input, start) };
  const bands = [last];
  if (last.colour === undefined || version === 2 || last.compression === COMPRESSION.jbigBand) return bands;
  if (shared.number === previous?.number) throw new Invalid(`band ${shared.number} has two records`, start);
  while (input.peekByte() !== 0) {
    if (bands.length === BLACK) throw new Invalid('a band has too many colours');
    bands.push((last = { ...shared, ...readColour(input) }));
  }
  last.frame[1].end = ++input.position;
  return bands;
}

/** What SpliX never does in a band that is not JBIG, whatever the picture. */
export function oddityOf({ compression, data }: QpdlBand): string | undefined {
  if (compression !== COMPRESSION.matches) {
    const isClosed = compression === COMPRESSION.runLength || data.toString('hex', data.length - 2) === '0000';
    return isClosed && data.length % ALIGNMENT === 0 ? undefined : 'not padded';
  }
  const { distances, firstLiteral } = matchTable(data.subarray(4), isLittleEndian(data));
  if (Math.max(...distances) > MAX_DISTANCE) return `a distance of more than ${MAX_DISTANCE} bytes`;
  return firstLiteral > MAX_FIRST_LITERAL ? `more than ${MAX_FIRST_LITERAL} bytes before the first code` : undefined;
}

/** The rows of a band that is not JBIG. A set bit is ink. */
export function unpackBand({ compression, data, width, height }: QpdlBand): Buffer {
  // With these two compressions, the length of a row is the printer's, whatever width the band states.
  const fixedRowBytes = height === 64 ? 308 : 620;
  if (compression === COMPRESSION.blackRuns) return unpackBlackRuns(data, fixedRowBytes, height);
  if (compression === COMPRESSION.runLength) {
    const rows = unpackRunLength(data, fixedRowBytes * height);
    for (let at = 0; at < rows.length; at++) rows[at] = ~(rows[at] as number);
    return rows;
  }
  const rowBytes = Math.ceil(width / 8);
  const columns = unpackMatches(data.subarray(4), rowBytes * height, isLittleEndian(data));
  const rows = Buffer.alloc(columns.length);
  for (let x = 0, at = 0; x < rowBytes; x++)
    for (let y = 0; y < height; y++) rows[y * rowBytes + x] = ~(columns[at++] as number);
  return rows;
}

/** A band with compression 0x11 starts with a signature, which shows its byte order. */
export function isLittleEndian(data: Buffer): boolean {
  if (data.readUInt32BE(0) === SIGNATURE) return false;
  if (data.readUInt32LE(0) === SIGNATURE) return true;
  throw new Invalid('a band has no signature');
}

function readColour(input: ByteReader, start = input.position): Omit<QpdlBand, 'number' | keyof Size> {
  const first = input.byte();
  const colour = first >= 1 && first <= BLACK ? first : undefined;
  const compression = colour ? input.byte() : first;
  if (!Object.values(COMPRESSION).includes(compression))
    throw new Undecodable(`the compression 0x${compression.toString(16)} at byte ${start} is not decoded`);
  const data = input.bytes(input.bytes(4).readUInt32BE() - 4);
  const [from, to] = [input.position - data.length, input.position];
  let sum = 0;
  for (let at = 0; at < data.length; at++) sum += data[at] as number;
  if (input.bytes(4).readUInt32BE() !== sum >>> 0) throw new Invalid('a band has a wrong checksum', start);
  return {
    colour,
    compression,
    data,
    start: from,
    frame: [
      { start, end: from },
      { start: to, end: input.position },
    ],
  };
}
