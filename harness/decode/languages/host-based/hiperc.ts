// HIPERC, the language of Oki's host-based colour printers: records around JBIG planes. It is read as foo2hiperc writes
// it.
import type { Ink, RowPosition } from '../../../picture/picture.js';
import type { Sheet } from '../../../picture/sheet.js';
import type { ByteReader } from '../../byte-reader.js';
import { JBIG_HEADER_BYTES } from '../../codecs/jbig.js';
import type { Decoder } from '../../decoder.js';
import { Undecodable } from '../../model.js';
import { PendingJob, type PagePart, type RasterHeader } from './pending-job.js';
import { colourOf, inkOf, jbigPlane, paperNamed, rowAt } from './planes.js';

export const HIPERC: Decoder = {
  language: 'HIPERC',
  recognises: (_, entered) => entered === 'HIPERC',
  async decode(input, builder, context) {
    const job = new PendingJob(builder);
    // The job has no closing record, so only PJL shows that it is complete.
    while (!input.atWrapper()) readPage(input, job);
    await job.finish(context);
  },
};

interface Plane {
  /** Its number of planes, ink, compression, resolution, width and side of the sheet. */
  format: Buffer;
  /** Laid out as a JBIG header, also where the plane is not compressed. */
  image: Buffer;
  bands: Buffer[];
}

const [START_OF_PLANE, BAND, END_OF_PAGE] = [0, 1, 255];
const JBIG = 0x80;
const RESOLUTIONS: Record<number, RasterHeader['resolution']> = {
  0x00: { x: 300, y: 300 },
  0x11: { x: 600, y: 600 },
  0x21: { x: 600, y: 1200 },
};

function readPage(input: ByteReader, job: PendingJob): void {
  const planes = new Map<number, Plane>();
  for (;;) {
    const start = input.position;
    const { type, blocks } = readRecord(input);
    const [first = Buffer.alloc(0), second = first] = blocks;
    if (type === END_OF_PAGE && blocks.length === 0) break;
    const shape = blocks.length === 2 ? first.length : 0;
    const owner = type === BAND && shape === 4 && planes.get(first.readUInt8(0));
    if (owner && first.readUIntBE(1, 3) === 0) owner.bands.push(second);
    else if (type === START_OF_PLANE && shape === 16 && !planes.has(first.readUInt8(1))) {
      if (second.length !== JBIG_HEADER_BYTES) throw new Undecodable(`the plane at byte ${start} has no size`);
      planes.set(first.readUInt8(1), { format: first, image: second, bands: [] });
      job.setting('plane format', first);
      job.setting('plane size', second);
    } else throw new Undecodable(`the record of type ${type} at byte ${start} is not decoded`);
  }
  const [plane] = planes.values();
  const resolution = plane && RESOLUTIONS[plane.format.readUInt8(3)];
  if (!resolution) throw new Undecodable('a page has no known resolution');
  const dots = { width: plane.image.readUInt32BE(4), height: plane.image.readUInt32BE(8) };
  const name = job.builder.pjlValue('PAPER');
  const header = { paper: paperNamed(name === 'B5' ? 'JISB5' : name), dots, resolution, bits: 1 };
  const images = [...planes].flatMap(([number, each]) => {
    const ink = inkOf('CMYK'[number]);
    return each.format[2] === JBIG ? jbigBands(job, each, header, ink) : [plainPlane(each, rowAt(header), ink)];
  });
  job.page({ ...header, ...colourOf(planes.size) }, images);
}

/** A record is its length, its type and blocks, each of which starts with its own length. */
function readRecord(input: ByteReader): { type: number; blocks: Buffer[] } {
  const start = input.position;
  const header = input.bytes(8);
  const end = start + header.readUInt32BE(0);
  const blocks: Buffer[] = [];
  while (input.position < end && blocks.length < 2) blocks.push(input.bytes(input.bytes(4).readUInt32BE(0)));
  if (input.position !== end) throw new Undecodable(`the record at byte ${start} is damaged`);
  return { type: header.readUInt32BE(4), blocks };
}

/** Each band is a JBIG image of one stripe. Colour planes come as pieces of one image instead. */
function jbigBands(job: PendingJob, { image, bands }: Plane, header: RasterHeader, ink: Ink): PagePart[] {
  const rows = image.readUInt32BE(12);
  if (bands.length * rows !== image.readUInt32BE(8))
    return [jbigPlane(job.jbig([image, ...bands]), rowAt(header), ink)];
  const bandHeader = Buffer.from(image);
  bandHeader.writeUInt32BE(rows, 8);
  return bands.map((band, index) => jbigPlane(job.jbig([bandHeader, band]), rowAt(header, index * rows), ink));
}

function plainPlane({ format, image, bands }: Plane, first: RowPosition, ink: Ink): PagePart {
  const [width, height, rows] = [image.readUInt32BE(4), image.readUInt32BE(8), image.readUInt32BE(12)];
  const rowBytes = width / 8;
  if (format[2] !== 0) throw new Undecodable(`the compression ${format[2]} is not decoded`);
  if (!width || width % 8 || bands.length * rows !== height || bands.some(({ length }) => length !== rows * rowBytes))
    throw new Undecodable('a plane does not have all its rows');
  return {
    draw(sheet: Sheet) {
      const at = { ...first };
      for (const band of bands) {
        for (let start = 0; start < band.length; start += rowBytes, at.y += at.dotHeight)
          sheet.addBits(band.subarray(start, start + rowBytes), width, at, ink);
      }
    },
  };
}
