// XQX, the ZjStream of HP's LaserJet M1005 and P1000 series in other records. It is read as foo2xqx writes it.
import { INKS } from '../../../picture/sheet.js';
import type { ByteReader } from '../../byte-reader.js';
import type { Piece } from '../../codecs/jbig-pieces.js';
import { Invalid, Undecodable } from '../../model.js';
import { hostBasedDecoder, MAX_PIECE_BYTES, readPiece, type PendingJob } from './pending-job.js';
import { colourOf, jbigPlane, rowAt } from './planes.js';
import { itemName, MAX_ITEMS, numbersOf, type Item } from './zj-chunks.js';
import { headerOf, XQX_DIALECT } from './zj-dialects.js';

export const XQX = hostBasedDecoder(
  XQX_DIALECT.language,
  (head) => head.toString('latin1', 0, 4) === XQX_DIALECT.magic,
  (input, job) => {
    input.position += XQX_DIALECT.magic.length;
    const ofJob = record(job, 'start of job', readItems(input, 'start of job'));
    while (!isNext(input, 'end of job')) readPage(input, job, ofJob);
    record(job, 'end of job', readItems(input, 'end of job'));
  },
);

const RECORDS = {
  'start of job': 1,
  'end of job': 2,
  'start of page': 3,
  'end of page': 4,
  'start of plane': 5,
  'end of plane': 6,
  'JBIG data': 7,
};
type RecordName = keyof typeof RECORDS;

const [JBIG_HEADER_ITEM, LENGTH_ITEM] = [0x40000002, 0x80000000];
const RECORD_HEADER = 8;
/** The items before each further piece of an image. How many pieces there are follows from the picture. */
const CONTINUATION = '80000000=48 40000000=0 40000003=1 80000001=3735928559';

function readPage(input: ByteReader, job: PendingJob, ofJob: Record<string, number | undefined>): void {
  const values = record(job, 'start of page', readItems(input, 'start of page'));
  const pieces: Piece[] = [];
  do {
    const start = input.position;
    const items = readItems(input, 'start of plane');
    const text = items.map(({ id, value }) => `${id.toString(16)}=${typeof value === 'number' ? value : ''}`).join(' ');
    const continues = pieces.length > 0 && text === CONTINUATION;
    if (!continues) record(job, 'start of plane', items);
    const jbigHeader = items.find(({ id }) => id === JBIG_HEADER_ITEM)?.value;
    if (typeof jbigHeader === 'object') pieces.push({ data: jbigHeader });
    const length = readCount(input, 'JBIG data');
    job.framing(continues ? start : input.position - RECORD_HEADER);
    pieces.push(readPiece(input, length));
    const closing = readItems(input, 'end of plane');
    if (closing.length > 0) record(job, 'end of plane', closing);
    else job.framing(input.position - RECORD_HEADER);
  } while (!isNext(input, 'end of page'));
  record(job, 'end of page', readItems(input, 'end of page'));
  const header = { ...headerOf(XQX_DIALECT, { ...ofJob, ...values }), ...colourOf(1) };
  const stream = job.jbig(pieces, { maxBytes: MAX_PIECE_BYTES }, values['raster height']);
  job.page(header, [jbigPlane(stream, rowAt(header), INKS.black)]);
}

function record(job: PendingJob, name: RecordName, items: Item[]): Record<string, number | undefined> {
  job.setting(name);
  for (const { id, value } of items) job.setting(itemName(id, XQX_DIALECT.items), value);
  return numbersOf(items, XQX_DIALECT.items);
}

function isNext(input: ByteReader, name: RecordName): boolean {
  return input.peek(4).equals(Buffer.of(0, 0, 0, RECORDS[name]));
}

function readCount(input: ByteReader, name: RecordName): number {
  const start = input.position;
  const header = input.bytes(RECORD_HEADER);
  const type = header.readUInt32BE(0);
  if (type === RECORDS[name]) return header.readUInt32BE(4);
  if (Object.values(RECORDS).includes(type)) throw new Invalid(`the record "${name}" is missing`, start);
  throw new Undecodable(`the record of type ${type} at byte ${start} is not decoded`);
}

function readItems(input: ByteReader, name: RecordName): Item[] {
  const length = readCount(input, name);
  if (length > MAX_ITEMS) throw new Undecodable(`the record "${name}" has too many items`);
  const items = Array.from({ length }, () => {
    const start = input.position;
    const header = input.bytes(8);
    const bytes = input.bytes(header.readUInt32BE(4));
    const value = bytes.length === 4 ? bytes.readUInt32BE(0) : bytes;
    return { id: header.readUInt32BE(0), value, start, end: input.position };
  });
  const [first] = items;
  if (first?.id === LENGTH_ITEM && first.value !== input.position - first.start)
    throw new Invalid(`the items of "${name}" do not have their stated length`, first.start);
  return items;
}
