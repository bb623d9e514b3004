import type { Sheet } from '../../../picture/sheet.js';
import type { ByteReader } from '../../byte-reader.js';
import { JBIG_HEADER_BYTES } from '../../codecs/jbig.js';
import type { Netpbm } from '../../codecs/netpbm.js';
import { Undecodable } from '../../model.js';
import type { PagePart, PendingJob, RasterHeader } from './pending-job.js';
import { inkOf, rowAt } from './planes.js';

export interface OaktBand {
  jbig: Buffer;
  top: number;
  plane: number;
  /** With two bits per dot, each bit has its own image. */
  bit: number;
}

const FILLER = Buffer.from('PAD_'.repeat(4));
/** Two bits are a Gray code. */
const [ONE_BIT_LEVELS, TWO_BIT_LEVELS] = [Uint8Array.of(0, 0, 255), Uint8Array.of(0, 85, 255, 170)];

/** `body` is a JBIG header with little-endian sizes, two lengths and the band's place. */
export function readBand(input: ByteReader, job: PendingJob, body: Buffer): OaktBand {
  const length = body.readUInt32LE(JBIG_HEADER_BYTES);
  const jbigHeader = Buffer.from(body.subarray(0, JBIG_HEADER_BYTES));
  jbigHeader.subarray(4, 16).swap32();
  const jbig = job.jbig([jbigHeader, input.bytes(length)]);
  if (!input.bytes(body.readUInt32LE(24) - length).equals(FILLER.subarray(0, -length & 15)))
    throw new Undecodable(`the padding before byte ${input.position} is damaged`);
  job.setting('band', body.subarray(28));
  return { jbig, top: body.readUInt32LE(32), plane: body.readUInt32LE(36), bit: body.readUInt32LE(40) };
}

export function imagesOf(bands: OaktBand[], header: RasterHeader, mirrored: boolean): PagePart[] {
  const hasPairs = header.bits === 2;
  const levels = hasPairs ? TWO_BIT_LEVELS : ONE_BIT_LEVELS;
  let lowRows: Uint8Array[] = [];
  return bands.map(({ jbig, top, plane, bit }, index) => {
    const other = bands[index ^ 1];
    if (hasPairs && !(bit === index % 2 && other?.top === top && other.plane === plane))
      throw new Undecodable('a band does not have an image for each bit');
    const ink = inkOf(header.channels === 1 ? 'K' : 'CMYK'[plane]);
    const draw = (sheet: Sheet, bitmap: Netpbm) => {
      if (hasPairs && bit === 0) return void (lowRows = [...bitmap.rows()]);
      const samples = new Uint8Array(bitmap.width);
      [...bitmap.rows()].forEach((high, row) => {
        const low = lowRows[row];
        for (let dot = 0; dot < samples.length; dot++) {
          const level = levels[2 * bitAt(high, dot) + (low ? bitAt(low, dot) : 0)] as number;
          samples[mirrored ? samples.length - 1 - dot : dot] = level;
        }
        sheet.addSamples(samples, { count: samples.length }, rowAt({ ...header, bits: 1 }, top + row), ink);
      });
    };
    return { jbig, draw };
  });
}

function bitAt(row: Uint8Array, dot: number): number {
  return ((row[dot >> 3] ?? 0) >> (7 - (dot & 7))) & 1;
}
