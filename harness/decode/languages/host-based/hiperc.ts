// HIPERC, the language of Oki's host-based colour printers: records around JBIG planes. It is read as foo2hiperc writes
// it.
import type { Ink, RowPosition } from '../../../picture/picture.js';
import type { Sheet } from '../../../picture/sheet.js';
import type { ByteReader } from '../../byte-reader.js';
import type { Piece } from '../../codecs/jbig-pieces.js';
import { JBIG_HEADER_BYTES } from '../../codecs/jbig.js';
import { Invalid, Undecodable, type Equivalences } from '../../model.js';
import { hostBasedDecoder, readPiece, type PagePart, type PendingJob, type RasterHeader } from './pending-job.js';
import { checkPlanes, colourOf, inkOf, jbigPlane, paperNamed, rowAt } from './planes.js';

const EQUIVALENCES = {
  rows: { name: 'uncompressed rows', reason: 'Each bit is a dot of the picture.' },
} satisfies Equivalences;

export const HIPERC = hostBasedDecoder(
  'HIPERC',
  (_, entered) => entered === 'HIPERC',
  (input, job) => {
    // The job has no closing record, so only PJL shows that it is complete.
    while (!input.atWrapper()) readPage(input, job);
  },
  EQUIVALENCES,
);

interface Plane {
  /** Its number of planes, ink, compression, resolution, width and side of the sheet. */
  format: Buffer;
  /** Laid out as a JBIG header, also where the plane is not compressed. */
  image: Buffer;
  bands: Required<Piece>[];
}

const [START_OF_PLANE, BAND, END_OF_PAGE] = [0, 1, 255];
const JBIG = 0x80;
/** foo2hiperc notes that printers misbehave if a piece of an image is larger. */
const MAX_PIECE_BYTES = 2 ** 19;
const RESOLUTIONS: Record<number, RasterHeader['resolution']> = {
  0x00: { x: 300, y: 300 },
  0x11: { x: 600, y: 600 },
  0x21: { x: 600, y: 1200 },
};

function readPage(input: ByteReader, job: PendingJob): void {
  const planes = new Map<number, Plane>();
  for (let previous: Plane | undefined; ;) {
    const start = input.position;
    const { type, blocks } = readRecord(input);
    if (type === END_OF_PAGE && blocks.length === 0) break;
    const [first, second] = [blocks[0]?.data ?? Buffer.alloc(0), blocks[1]];
    if (second && type === BAND && first.length === 4 && first.readUIntBE(1, 3) === 0) {
      const owner = planes.get(first.readUInt8(0));
      if (!owner) throw new Invalid('a band comes before the start of its plane', start);
      owner.bands.push(second);
      // A record that turns to another plane stays unaccounted but for its lengths, so the order of the planes counts.
      job.framing(start, owner === previous ? second.start : start + 4);
      job.framing(second.start - 4, second.start);
      previous = owner;
    } else if (second && type === START_OF_PLANE && first.length === 16) {
      if (second.data.length !== JBIG_HEADER_BYTES) throw new Invalid('a plane has no size', start);
      if (planes.has(first.readUInt8(1))) throw new Invalid('a plane starts twice', start);
      planes.set(first.readUInt8(1), { format: first, image: second.data, bands: [] });
      job.setting('plane format', first);
      job.setting('plane size', second.data);
      previous = undefined;
    } else throw new Undecodable(`the record of type ${type} at byte ${start} is not decoded`);
  }
  const [plane] = planes.values();
  // foo2hiperc can send any one plane by itself.
  if (plane?.format[0] !== 1 || planes.size > 1)
    checkPlanes([...planes.keys()].map((number) => 'CMYK'[number] ?? '?').join(''), 'CMYK');
  if (!plane || planes.size < plane.format.readUInt8(0)) throw new Invalid('a page has fewer planes than it states');
  const resolution = RESOLUTIONS[plane.format.readUInt8(3)];
  if (!resolution) throw new Undecodable('a page has no known resolution');
  const dots = { width: plane.image.readUInt32BE(4), height: plane.image.readUInt32BE(8) };
  const name = job.builder.pjlValue('PAPER');
  const header = { paper: paperNamed(name === 'B5' ? 'JISB5' : name), dots, resolution, bits: 1 };
  const images = [...planes].flatMap(([number, each]) => {
    const ink = inkOf('CMYK'[number]);
    return each.format[2] === JBIG ? jbigBands(job, each, header, ink) : [plainPlane(job, each, rowAt(header), ink)];
  });
  job.page({ ...header, ...colourOf(planes.size) }, images);
}

/** A record is its length, its type and blocks, each of which starts with its own length. */
function readRecord(input: ByteReader): { type: number; blocks: Required<Piece>[] } {
  const start = input.position;
  const header = input.bytes(8);
  const end = start + header.readUInt32BE(0);
  const blocks: Required<Piece>[] = [];
  while (input.position < end && blocks.length < 2) blocks.push(readPiece(input, input.bytes(4).readUInt32BE(0)));
  if (input.position !== end) throw new Invalid('the length of a record does not fit its blocks', start);
  return { type: header.readUInt32BE(4), blocks };
}

/** Each band is a JBIG image of one stripe. Colour planes come as pieces of one image instead. */
function jbigBands(job: PendingJob, { image, bands }: Plane, header: RasterHeader, ink: Ink): PagePart[] {
  const rows = image.readUInt32BE(12);
  if (bands.length * rows !== image.readUInt32BE(8))
    return [jbigPlane(job.jbig([{ data: image }, ...bands], { maxBytes: MAX_PIECE_BYTES }), rowAt(header), ink)];
  const bandHeader = Buffer.from(image);
  bandHeader.writeUInt32BE(rows, 8);
  return bands.map((band, index) =>
    jbigPlane(job.jbig([{ data: bandHeader }, band]), rowAt(header, index * rows), ink),
  );
}

function plainPlane(job: PendingJob, { format, image, bands }: Plane, first: RowPosition, ink: Ink): PagePart {
  const [width, height, rows] = [image.readUInt32BE(4), image.readUInt32BE(8), image.readUInt32BE(12)];
  const rowBytes = width / 8;
  if (format[2] !== 0) throw new Undecodable(`the compression ${format[2]} is not decoded`);
  if (
    !width ||
    width % 8 ||
    bands.length * rows !== height ||
    bands.some(({ data }) => data.length !== rows * rowBytes)
  )
    throw new Invalid('a plane does not have all its rows');
  for (const { start, data } of bands) job.builder.account(EQUIVALENCES.rows, start, start + data.length);
  return {
    draw(sheet: Sheet) {
      const at = { ...first };
      for (const { data: band } of bands) {
        for (let start = 0; start < band.length; start += rowBytes, at.y += at.dotHeight)
          sheet.addBits(band.subarray(start, start + rowBytes), width, at, ink);
      }
    },
  };
}
