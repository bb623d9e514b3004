// Version 2 of the Host Based Printer Language, for lasers of Dell, Epson and Fuji Xerox. It is read as foo2hbpl2
// writes it. Version 1 starts with other records.
import type { ByteReader } from '../../byte-reader.js';
import { jbigSize } from '../../codecs/jbig.js';
import { Invalid, Undecodable } from '../../model.js';
import { hostBasedDecoder, readPiece, type PendingJob } from './pending-job.js';
import { checkPlanes, colourOf, inkOf, jbigPlane, paperNamed, rowAt, type PaperCodes } from './planes.js';

export const HBPL = hostBasedDecoder(
  'HBPL',
  (head, entered) => entered === 'HBPL' && head.toString('latin1', 0, 3) === '\x1bJP',
  (input, job) => {
    job.setting('ESC JP (job)', readRecord(input, 'JP').subarray(4));
    // The job has no closing record, so only PJL shows that it is complete.
    while (!input.atWrapper()) {
      if (input.startsWith(Buffer.from('\x1bDM'))) job.setting('ESC DM', readRecord(input, 'DM').subarray(4));
      else readPage(input, job);
    }
  },
);

const PAPERS: PaperCodes = {
  1: 'A4',
  2: 'JISB5',
  3: 'A5',
  4: 'Letter',
  5: 'Executive',
  6: 'Folio',
  7: 'Legal',
  9: 'Com10',
  10: 'Monarch',
  11: 'C5',
  12: 'DL',
};
const PLANE_ORDER = 'YMCK';
/** Offsets in the record that starts a page. */
const [TOTAL_LENGTH, PLANE_LENGTHS] = [16, 26];

function readPage(input: ByteReader, job: PendingJob): void {
  const at = input.position;
  const start = readRecord(input, 'PS');
  const dots = { width: start.readUInt32LE(4), height: start.readUInt32LE(8) };
  const [paper, dpi] = [start.readUInt8(20), start.readUInt16LE(24)];
  const fields = {
    size: `${dots.width} × ${dots.height}`,
    'bytes when decoded': start.readUInt32LE(12),
    paper,
    'media type': start.readUInt8(21),
    colour: start.readUInt8(22),
    resolution: dpi,
    'other fields': Buffer.concat([start.subarray(23, 24), start.subarray(42)]),
  };
  for (const [name, value] of Object.entries(fields)) job.setting(`ESC PS (${name})`, value);
  job.framing(at + TOTAL_LENGTH, at + TOTAL_LENGTH + 4);
  job.framing(at + PLANE_LENGTHS, at + PLANE_LENGTHS + 4 * PLANE_ORDER.length);
  const end = input.position + start.readUInt32LE(TOTAL_LENGTH);
  const planes = [...PLANE_ORDER].flatMap((ink, index) => {
    const piece = readPiece(input, start.readUInt32LE(PLANE_LENGTHS + 4 * index));
    return piece.data.length > 0 ? [{ ink, ...job.jbig([piece], {}, dots.height) }] : [];
  });
  checkPlanes(planes.map(({ ink }) => ink).join(''), PLANE_ORDER);
  if (input.position !== end || !planes[0] || planes.length !== (fields.colour ? 4 : 1))
    throw new Invalid('the planes of a page do not agree with its header', at);
  job.setting('ESC PE (end of page)', readRecord(input, 'PE').subarray(4));
  const bits = Math.round(jbigSize(planes[0].jbig).width / dots.width);
  const header = { paper: paperNamed(PAPERS[paper]), dots, resolution: { x: dpi, y: dpi }, bits };
  const images = planes.map(({ ink, ...stream }) => jbigPlane(stream, rowAt(header), inkOf(ink)));
  job.page({ ...header, ...colourOf(planes.length) }, images);
}

/** Returns the record with its header of four bytes. */
function readRecord(input: ByteReader, name: string): Buffer {
  const start = input.position;
  const header = input.peek(4);
  const found = header.toString('latin1', 0, 3);
  if (found === `\x1b${name}`) return input.bytes(4 + (header[3] ?? 0));
  if (/^\x1b(?!JP|PS|PE|DM)[A-Z]{2}/.test(found)) throw new Undecodable(`the record at byte ${start} is not decoded`);
  throw new Invalid(`the record ESC ${name} is missing`, start);
}
