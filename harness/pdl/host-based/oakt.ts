import type { ByteReader } from '../byte-reader.js';
import type { Decoder } from '../decoder.js';
import { Undecodable, type Ink, type RowPosition } from '../model.js';
import { scaleInk } from '../sheet.js';
import { PendingJob, type Image, type RasterHeader } from './pending-job.js';
import { colourOf, inkOf, jbigPlane, paperNamed, rowAt, WINDOWS_PAPERS } from './planes.js';

const MAGIC = 'OAKT';

export const OAKT: Decoder = {
  language: MAGIC,
  recognises: (head) => head.toString('latin1', 0, 4) === MAGIC,
  async decode(input, builder, context) {
    const job = new PendingJob(builder);
    readJob(input, job);
    await job.finish(context);
  },
};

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
const FILLER = Buffer.from('PAD_'.repeat(4));

function readJob(input: ByteReader, job: PendingJob): void {
  const latest = new Map<string, Buffer>();
  const images: Image[] = [];
  for (;;) {
    const start = input.position;
    const head = input.bytes(12);
    const name = RECORDS[head.readUInt32LE(8)];
    if (head.toString('latin1', 0, 4) !== MAGIC || !name)
      throw new Undecodable(`the record at byte ${start} is not decoded`);
    const body = input.bytes(head.readUInt32LE(4) - head.length);
    latest.set(name.replace(/^(colour|grey) /, ''), body);
    if (name === 'band') images.push(readBand(input, job, body, latest));
    else if (name === 'time' || name === 'driver') {
      job.setting(name, `${body.length} bytes`);
      job.metadata(name, body.toString('hex'), { start: start + head.length, end: input.position });
    } else job.setting(name, body);
    if (name === 'end of page') job.page(headerOf(latest), images.splice(0));
    if (name === 'end of job' && images.length > 0) throw new Undecodable('the job ends in the middle of a page');
    if (name === 'end of job') return;
  }
}

function headerOf(latest: Map<string, Buffer>): RasterHeader {
  const image = latest.get('image');
  if (!image) throw new Undecodable('a page has no size');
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

/** `body` is a JBIG header with little-endian sizes, two lengths and the band's place. Two bits are two images. */
function readBand(input: ByteReader, job: PendingJob, body: Buffer, latest: Map<string, Buffer>): Image {
  const jbigHeader = Buffer.from(body.subarray(0, 20));
  jbigHeader.subarray(4, 16).swap32();
  const length = body.readUInt32LE(20);
  const jbig = job.jbig([jbigHeader, input.bytes(length)]);
  if (!input.bytes(body.readUInt32LE(24) - length).equals(FILLER.subarray(0, -length & 15)))
    throw new Undecodable(`the padding before byte ${input.position} is damaged`);
  job.setting('band', body.subarray(28));
  const header = headerOf(latest);
  const share = header.bits === 2 ? (body.readUInt32LE(40) ? 1 : 2) / 3 : 1;
  const ink = scaleInk(inkOf(header.channels === 1 ? 'K' : 'CMYK'[body.readUInt32LE(36)]), share);
  const first = rowAt({ ...header, bits: 1 }, body.readUInt32LE(32));
  // HP's engine takes rows from right to left. Only jobs for Kyocera's, which does not, name their driver.
  return latest.has('driver') ? jbigPlane(jbig, first, ink) : mirroredPlane(jbig, first, ink);
}

function mirroredPlane(jbig: Buffer, first: RowPosition, ink: Ink): Image {
  return {
    jbig,
    draw(sheet, bitmap) {
      const samples = new Uint8Array(bitmap.width);
      const at = { ...first };
      for (const row of bitmap.rows()) {
        for (let dot = 0; dot < samples.length; dot++)
          samples[samples.length - 1 - dot] = -(((row[dot >> 3] as number) >> (7 - (dot & 7))) & 1);
        sheet.addSamples(samples, { count: samples.length }, at, ink);
        at.y += at.dotHeight;
      }
    },
  };
}
