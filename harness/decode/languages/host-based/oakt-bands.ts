import type { Sheet } from '../../../picture/sheet.js';
import type { ByteReader } from '../../byte-reader.js';
import { JBIG_HEADER_BYTES, jbigSize, type JbigStream } from '../../codecs/jbig.js';
import type { Netpbm } from '../../codecs/netpbm.js';
import { Invalid, Undecodable } from '../../model.js';
import { readPiece, type PagePart, type PendingJob, type RasterHeader } from './pending-job.js';
import { inkOf, rowAt } from './planes.js';

export interface OaktBand extends JbigStream {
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
  const lengths = input.position - body.length + JBIG_HEADER_BYTES;
  job.framing(lengths, lengths + 8);
  const stream = job.jbig([{ data: jbigHeader }, readPiece(input, length)]);
  const filler = readPiece(input, body.readUInt32LE(24) - length);
  if (filler.data.length !== (-length & 15)) throw new Invalid('a band is not padded to 16 bytes', filler.start);
  if (!filler.data.equals(FILLER.subarray(0, filler.data.length)))
    throw new Undecodable(`the padding at byte ${filler.start} is not that of foo2oak`);
  job.framing(filler.start);
  job.setting('band', body.subarray(28));
  return { ...stream, top: body.readUInt32LE(32), plane: body.readUInt32LE(36), bit: body.readUInt32LE(40) };
}

/** Each bit of each plane has bands from the top of the page to its foot. */
function checkBands(bands: OaktBand[], { dots, channels = 1, bits = 1 }: RasterHeader): void {
  const rows = new Map<string, number>();
  for (const { jbig, offset, top, plane, bit } of bands) {
    const key = `${plane} ${bit}`;
    if (top !== (rows.get(key) ?? 0)) throw new Invalid('a band does not start where the one before it ends', offset);
    rows.set(key, top + jbigSize(jbig).height);
  }
  if (rows.size !== channels * bits || [...rows.values()].some((height) => height !== dots.height))
    throw new Invalid('the bands of a page do not fill its planes');
}

export function imagesOf(bands: OaktBand[], header: RasterHeader, mirrored: boolean): PagePart[] {
  if (header.bits !== 1 && header.bits !== 2) throw new Undecodable(`${header.bits} bits a dot are not decoded`);
  checkBands(bands, header);
  const hasPairs = header.bits === 2;
  const levels = hasPairs ? TWO_BIT_LEVELS : ONE_BIT_LEVELS;
  let lowRows: Uint8Array[] = [];
  return bands.map(({ top, plane, bit, ...stream }, index) => {
    const other = bands[index ^ 1];
    if (hasPairs && !(bit === index % 2 && other?.top === top && other.plane === plane))
      throw new Invalid('a band does not have an image for each bit', stream.offset);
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
    return { ...stream, draw };
  });
}

function bitAt(row: Uint8Array, dot: number): number {
  return ((row[dot >> 3] ?? 0) >> (7 - (dot & 7))) & 1;
}
