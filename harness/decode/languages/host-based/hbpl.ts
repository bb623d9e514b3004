// Version 2 of the Host Based Printer Language, for lasers of Dell, Epson and Fuji Xerox. It is read as foo2hbpl2
// writes it. Version 1 starts with other records.
import type { ByteReader } from '../../byte-reader.js';
import { jbigSize } from '../../codecs/jbig.js';
import type { Decoder } from '../../decoder.js';
import { Undecodable } from '../../model.js';
import { PendingJob } from './pending-job.js';
import { colourOf, inkOf, jbigPlane, paperNamed, rowAt, type PaperCodes } from './planes.js';

export const HBPL: Decoder = {
  language: 'HBPL',
  recognises: (head, entered) => entered === 'HBPL' && head.toString('latin1', 0, 3) === '\x1bJP',
  async decode(input, builder, context) {
    const job = new PendingJob(builder);
    job.setting('ESC JP (job)', readRecord(input, 'JP').subarray(4));
    // The job has no closing record, so only PJL shows that it is complete.
    while (!input.atWrapper()) {
      if (input.startsWith(Buffer.from('\x1bDM'))) job.setting('ESC DM', readRecord(input, 'DM').subarray(4));
      else readPage(input, job);
    }
    await job.finish(context);
  },
};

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
const PLANE_ORDER = ['Y', 'M', 'C', 'K'];

function readPage(input: ByteReader, job: PendingJob): void {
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
  const end = input.position + start.readUInt32LE(16);
  const planes = PLANE_ORDER.flatMap((ink, index) => {
    const data = input.bytes(start.readUInt32LE(26 + 4 * index));
    return data.length > 0 ? [{ ink: inkOf(ink), jbig: job.jbig([data]) }] : [];
  });
  if (input.position !== end || !planes[0] || planes.length !== (fields.colour ? 4 : 1))
    throw new Undecodable('the planes of a page do not agree with its header');
  job.setting('ESC PE (end of page)', readRecord(input, 'PE').subarray(4));
  const bits = Math.round(jbigSize(planes[0].jbig).width / dots.width);
  const header = { paper: paperNamed(PAPERS[paper]), dots, resolution: { x: dpi, y: dpi }, bits };
  const images = planes.map(({ jbig, ink }) => jbigPlane(jbig, rowAt(header), ink));
  job.page({ ...header, ...colourOf(planes.length) }, images);
}

/** Returns the record with its header of four bytes. */
function readRecord(input: ByteReader, name: string): Buffer {
  const start = input.position;
  const record = input.bytes(4 + (input.peek(4)[3] ?? 0));
  if (record.toString('latin1', 0, 3) !== `\x1b${name}`)
    throw new Undecodable(`the record at byte ${start} is not ESC ${name}`);
  return record;
}
