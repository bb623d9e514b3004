// OAKT, Oak Technology's language for HP's Color LaserJet 1500 and some Kyocera printers: records around JBIG bands. It
// is read as foo2oak writes it.
import type { ByteReader } from '../../byte-reader.js';
import { Invalid, Undecodable } from '../../model.js';
import { imagesOf, readBand, type OaktBand } from './oakt-bands.js';
import { hostBasedDecoder, type PendingJob, type RasterHeader } from './pending-job.js';
import { colourOf, paperNamed, WINDOWS_PAPERS } from './planes.js';

const MAGIC = 'OAKT';

export const OAKT = hostBasedDecoder(MAGIC, (head) => head.toString('latin1', 0, 4) === MAGIC, readJob);

const RECORDS: Record<number, string> = {
  0x0a: 'file name',
  0x0b: 'end of job',
  0x0c: 'time',
  0x0d: 'start of job',
  0x0f: 'duplex',
  0x14: 'start of page',
  0x15: 'start of image',
  0x17: 'end of image',
  0x18: 'end of page',
  0x1f: 'driver',
  0x28: 'source',
  0x29: 'media type',
  0x2a: 'copies',
  0x2b: 'paper',
  0x32: 'colour image',
  0x33: 'grey image',
  0x3c: 'band',
};

/** The part of the job in which each of these records must stand, and the part that follows it. */
const STEPS: Record<string, [from: string, to: string]> = {
  'start of page': ['job', 'page'],
  'start of image': ['page', 'image'],
  band: ['image', 'image'],
  'end of image': ['image', 'page'],
  'end of page': ['page', 'job'],
  'end of job': ['job', 'job'],
};

function readJob(input: ByteReader, job: PendingJob): void {
  const latest = new Map<string, Buffer>();
  const bands: OaktBand[] = [];
  for (let part = 'job'; ;) {
    const start = input.position;
    const head = input.bytes(12);
    const name = RECORDS[head.readUInt32LE(8)];
    if (head.toString('latin1', 0, 4) !== MAGIC) throw new Invalid('a record has no signature', start);
    if (!name) throw new Undecodable(`the record at byte ${start} is not decoded`);
    const [from, to]: [string, string] = STEPS[name] ?? [part, part];
    if (from !== part) throw new Invalid(`the record "${name}" is out of place`, start);
    part = to;
    const body = input.bytes(head.readUInt32LE(4) - head.length);
    latest.set(name.replace(/^(colour|grey) /, ''), body);
    if (name === 'band') bands.push(readBand(input, job, body));
    else if (name === 'time' || name === 'driver') {
      job.setting(name, `${body.length} bytes`);
      job.metadata(name, body.toString('hex'), { start: start + head.length, end: input.position });
    } else job.setting(name, body);
    if (name === 'end of page') {
      const header = headerOf(latest);
      // HP's engine takes rows from right to left. Only jobs for Kyocera's, which does not, name their driver.
      job.page(header, imagesOf(bands.splice(0), header, !latest.has('driver')));
    }
    if (name === 'end of job') return;
  }
}

function headerOf(latest: Map<string, Buffer>): RasterHeader {
  const image = latest.get('image');
  if (!image) throw new Invalid('a page has no size');
  const duplex = latest.get('duplex');
  return {
    paper: paperNamed(WINDOWS_PAPERS[latest.get('paper')?.readUInt32LE(0) ?? NaN]),
    dots: { width: image.readUInt32LE(8), height: image.readUInt32LE(12) },
    resolution: { x: image.readUInt32LE(16), y: image.readUInt32LE(20) },
    bits: image.readUInt32LE(24),
    duplex: duplex && (!duplex.readUInt32LE(0) ? 'none' : duplex.readUInt32LE(4) ? 'short-edge' : 'long-edge'),
    copies: latest.get('copies')?.readUInt32LE(0),
    ...colourOf(image.length > 100 ? 4 : 1),
  };
}
