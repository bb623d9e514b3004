import type { Size } from '../../picture/picture.js';
import type { DecodeContext } from '../decoder.js';
import { Invalid, Undecodable } from '../model.js';
import { runDecoder } from '../program/run-decoder.js';
import { readNetpbm, type Netpbm } from './netpbm.js';

export const JBIG_HEADER_BYTES = 20;
/** The limit for one bitmap, and also for all bitmaps that one run of the program writes. */
const MAX_BITMAP_BYTES = 2 ** 28;
const ESCAPE = 0xff;
const MARKER = { stuffing: 0, stripeEnd: 2, stripeReset: 3, newLength: 5, moveTemplate: 6, comment: 7 };
/** In the last byte of the header. */
export const VARIABLE_LENGTH = 0x20;
const [TABLE_OPTIONS, OWN_TABLE] = [0b111, 0b110];
const ORDERS = [0, 2, 3, 4, 5, 6];
const ZJS = { endDocument: 1, startPage: 2, endPage: 3, header: 4, data: 5 };

/** Lists the bitmaps and joins them into one file, because a job can have thousands. A rejected stream gives none. */
const SCRIPT = `command -v zjsdecode >/dev/null ||
  { echo 'it is not in the stack. Add the package printer-driver-foo2zjs' >&2; exit 1; }
zjsdecode -d p >/dev/null && ls && ls -v | xargs -r cat >../bitmaps && find . -type f -delete && mv ../bitmaps .`;

/** A header and its data, which NULs may follow. `offset` is where it is in the job. */
export interface JbigStream {
  jbig: Buffer;
  offset?: number;
}

/**
 * Decodes JBIG streams (ITU-T T.82) with the stack's `zjsdecode`, in one container unless they are very large. `onBitmap`
 * is called for each in order, and must read the rows before it returns.
 */
export async function decodeJbig(
  context: DecodeContext,
  streams: readonly JbigStream[],
  onBitmap: (bitmap: Netpbm, index: number) => void,
): Promise<void> {
  const exact = streams.map(withoutPadding);
  for (let first = 0, end = 0; first < exact.length; first = end) {
    for (let bytes = 0; end < exact.length && bytes < MAX_BITMAP_BYTES; end++)
      bytes += bitmapBytes(jbigSize(exact[end] as Buffer));
    const batch = exact.slice(first, end);
    const call = { name: 'zjsdecode', script: SCRIPT, data: asZjStream(batch) };
    await runDecoder(context, call, ({ lines, files, input }) => {
      const written = new Set(lines.map((name) => Number(name.split('-')[1]) - 1));
      let start = files[0]?.start ?? 0;
      const bitmaps = batch.map((stream, index) => {
        if (!written.has(index))
          throw new Invalid('a JBIG image cannot be decompressed', streams[first + index]?.offset);
        const bitmap = readNetpbm(input, { name: 'a JBIG image', start, end: files[0]?.end ?? 0 });
        const { width, height } = jbigSize(stream);
        if (bitmap.width !== width || bitmap.height !== height)
          throw new Undecodable('zjsdecode wrote an image of another size');
        start = bitmap.end;
        return bitmap;
      });
      bitmaps.forEach((bitmap, index) => onBitmap(bitmap, first + index));
    });
  }
}

/** Reads and checks a stream's header (T.82, 6.2.2). */
export function jbigSize(stream: Buffer, offset?: number): Size {
  if (stream.length < JBIG_HEADER_BYTES) throw new Invalid('a JBIG image has no header', offset);
  const [lowest = 0, highest = 0, planes, filler] = stream;
  const [reach = 0, , order = 0, options = 0] = stream.subarray(16);
  const size = { width: stream.readUInt32BE(4), height: stream.readUInt32BE(8) };
  const isEmpty = !(planes && size.width && size.height && stream.readUInt32BE(12));
  if (isEmpty || lowest > highest || filler || reach > 127 || !ORDERS.includes(order & ~8) || options > 127)
    throw new Invalid('a field of a JBIG header is out of range', offset);
  if (highest > 0 || planes > 1 || (options & TABLE_OPTIONS) === OWN_TABLE)
    throw new Undecodable('JBIG with layers, planes or its own prediction table is not decoded');
  if (bitmapBytes(size) > MAX_BITMAP_BYTES)
    throw new Undecodable(`a JBIG image of ${size.width} × ${size.height} dots is outside the limits`);
  return size;
}

/** The offset after each stripe. zjsdecode reports neither a truncated stream nor extra data after one. */
export function jbigStripeEnds(stream: Buffer, offset?: number): number[] {
  const stripes = Math.ceil(jbigSize(stream, offset).height / stream.readUInt32BE(12));
  const ends: number[] = [];
  for (let at = JBIG_HEADER_BYTES; ends.length < stripes; at += 2) {
    at = stream.indexOf(ESCAPE, at);
    const marker = at < 0 ? undefined : stream[at + 1];
    if (marker === undefined) throw new Invalid('a JBIG image ends before its last row', offset);
    if (marker === MARKER.stripeEnd || marker === MARKER.stripeReset) ends.push(at + 2);
    else if (marker === MARKER.moveTemplate) at += 6;
    else if (marker === MARKER.comment || (marker === MARKER.newLength && stream.readUInt8(19) & VARIABLE_LENGTH))
      throw new Undecodable(`the JBIG marker ${marker} is not decoded`);
    else if (marker !== MARKER.stuffing) throw new Invalid(`the JBIG marker ${marker} is not allowed`, offset);
  }
  return ends;
}

/** `end` is one of `jbigStripeEnds`. */
export function resetsAfterStripe(stream: Buffer, end: number): boolean {
  return stream[end - 1] === MARKER.stripeReset;
}

function bitmapBytes({ width, height }: Size): number {
  return Math.ceil(width / 8) * height;
}

function withoutPadding({ jbig, offset }: JbigStream): Buffer {
  const length = jbigStripeEnds(jbig, offset).at(-1);
  if (jbig.subarray(length).some(Boolean)) throw new Invalid('a JBIG image has data after its last row', offset);
  return jbig.subarray(0, length);
}

/** A page for each stream. */
function* asZjStream(streams: Buffer[]): Generator<Buffer> {
  yield Buffer.from('JZJZ');
  for (const stream of streams) {
    const [header, data] = [stream.subarray(0, JBIG_HEADER_BYTES), stream.subarray(JBIG_HEADER_BYTES)];
    yield Buffer.concat([chunk(ZJS.startPage), chunk(ZJS.header, header), chunk(ZJS.data, data), chunk(ZJS.endPage)]);
  }
  yield chunk(ZJS.endDocument);
}

/** The size leaves out the padding to four bytes, so that the program does not decode it. */
function chunk(type: number, data: Buffer = Buffer.alloc(0)): Buffer {
  const bytes = Buffer.alloc(16 + Math.ceil(data.length / 4) * 4);
  bytes.writeUInt32BE(16 + data.length);
  bytes.writeUInt32BE(type, 4);
  bytes.write('ZZ', 14);
  data.copy(bytes, 16);
  return bytes;
}
