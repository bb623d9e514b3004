import type { Size } from '../../../picture/picture.js';
import type { ByteReader } from '../../byte-reader.js';
import { Undecodable } from '../../model.js';
import { checkBandSize } from './bitmap.js';
import { unpackBlackRuns, unpackMatches, unpackRunLength } from './compression.js';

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
}

const SIGNATURE = 0x09abcdef;

/** Reads a band record, after its type. In version 1, the colours of a band share one record, which a NUL ends. */
export function readBands(input: ByteReader, version: number): QpdlBand[] {
  const header = input.bytes(5);
  const shared = { number: header.readUInt8(0), width: header.readUInt16BE(1), height: header.readUInt16BE(3) };
  checkBandSize(shared);
  const first = { ...shared, ...readColour(input) };
  const bands = [first];
  if (first.colour === undefined || version === 2 || first.compression === COMPRESSION.jbigBand) return bands;
  while (input.peekByte() !== 0) {
    if (bands.length === BLACK) throw new Undecodable(`a band has too many colours, at byte ${input.position}`);
    bands.push({ ...shared, ...readColour(input) });
  }
  input.byte();
  return bands;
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
  throw new Undecodable('a band has no signature');
}

function readColour(input: ByteReader): Pick<QpdlBand, 'colour' | 'compression' | 'data'> {
  const start = input.position;
  const first = input.byte();
  const colour = first >= 1 && first <= BLACK ? first : undefined;
  const compression = colour ? input.byte() : first;
  if (!Object.values(COMPRESSION).includes(compression))
    throw new Undecodable(`the compression 0x${compression.toString(16)} at byte ${start} is not decoded`);
  const data = input.bytes(input.bytes(4).readUInt32BE() - 4);
  let sum = 0;
  for (let at = 0; at < data.length; at++) sum += data[at] as number;
  if (input.bytes(4).readUInt32BE() !== sum >>> 0)
    throw new Undecodable(`the band at byte ${start} has a wrong checksum`);
  return { colour, compression, data };
}
