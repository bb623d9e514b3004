import type { RowPosition } from '../../../picture/picture.js';
import { INKS, type Sheet } from '../../../picture/sheet.js';
import { CompressedReader } from '../../codecs/seed-row.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, Undecodable } from '../../model.js';

const HEADER = 25;
const [RAW, DELTA_PLUS] = [2, 24];
const BLACK = 3;
/** A run repeats the bytes from this far to the left, which is the period of the halftone. */
const PERIOD = 16;
/** hpcups ends a block sooner if its data grows too long, so only a greater height is recorded. */
const USUAL_HEIGHT = 128;

/**
 * Draws a block of HP's Fast Raster, of the LaserJet 1010: a header, and rows of one bit a dot. `bottom` is the row below
 * the block before it; returns the row below this one.
 */
export function drawFastRaster(
  block: Buffer,
  sheet: Sheet,
  corner: RowPosition,
  job: JobBuilder,
  bottom: number,
): number {
  const word = (at: number) => block.readUInt16BE(at);
  const [dpi, compression, width, height, left, top] = [word(2), word(4), word(16), word(18), word(20), word(22)];
  if (block[6] !== BLACK || block[24] !== 1) throw new Undecodable('Fast Raster in colour or grey is not decoded');
  if (compression !== RAW && compression !== DELTA_PLUS)
    throw new Undecodable(`Fast Raster compression ${compression} is not decoded`);
  if (block.readUInt32BE(12) !== block.length - HEADER) throw new Invalid('a block misstates its length');
  if (width === 0 || width % 8 !== 0) throw new Undecodable(`a block with a width of ${width} is not decoded`);
  if (dpi === 0 || height === 0) throw new Invalid('a block has no resolution or no rows');
  if (top < bottom) throw new Invalid('a block starts above the end of the one before it');
  // hpcups sends blank blocks too, and a printer may need them.
  if (top > bottom) job.uses('Fast Raster blocks with a gap between them');
  if (height > USUAL_HEIGHT) job.uses('Fast Raster block height', `over ${USUAL_HEIGHT}`);
  job.uses('Fast Raster resolution', dpi);
  job.uses('Fast Raster width', width);
  job.uses('Fast Raster address, page number and product', block.toString('hex', 0, 2) + block.toString('hex', 8, 12));
  job.uses('Fast Raster compression ratio', block.readUInt8(7));

  const [data, dot] = [new CompressedReader(block.subarray(HEADER)), 72 / dpi];
  const rowBytes = width / 8;
  const next = compression === RAW ? () => data.take(rowBytes) : deltaPlusRows(data, rowBytes);
  for (let row = 0; row < height; row++) {
    const place = { x: corner.x + left * dot, y: corner.y + (top + row) * dot, dotWidth: dot, dotHeight: dot };
    sheet.addBits(next(), rowBytes * 8, place, INKS.black);
  }
  if (data.left > 0) throw new Invalid('a block holds more than its rows');
  return top + height;
}

/**
 * Returns a function that gives the next row. An edit's first byte is a literal, the seed row's byte to the right or to
 * the left, or the last literal.
 */
function deltaPlusRows(data: CompressedReader, length: number): () => Uint8Array {
  let [row, seed, cached] = [new Uint8Array(length), new Uint8Array(length), 0xff];
  return () => {
    [row, seed] = [seed, row];
    row.set(seed);
    for (let at = 0; at < length;) {
      const control = data.byte();
      const [isRun, source] = [control >= 0x80, (control >> 5) & 3];
      at += extended(data, (control >> 3) & 3, 3);
      if (at === length && (control & 0xe7) === 0xa0) break;
      if (source === 0) cached = data.byte();
      const first = source === 1 ? seed[at + 1] : source === 2 ? seed[at - 1] : cached;
      const end = at + extended(data, control & 7, 7) + (isRun ? 2 : 1);
      if (first === undefined || end > length || (isRun && at + 1 < PERIOD))
        throw new Invalid('an edit lies outside its row');
      row[at++] = first;
      for (; at < end; at++) row[at] = isRun ? (row[at - PERIOD] as number) : data.byte();
    }
    return row;
  };
}

/** A field at its maximum continues in a byte. One more byte follows 254, and two follow 255. */
function extended(data: CompressedReader, value: number, greatest: number): number {
  if (value < greatest) return value;
  const more = data.byte();
  return value + more + (more === 255 ? data.word() : more === 254 ? data.byte() : 0);
}
