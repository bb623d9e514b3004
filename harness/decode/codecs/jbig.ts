import type { Size } from '../../picture/picture.js';
import type { DecodeContext } from '../decoder.js';
import { Undecodable } from '../model.js';
import { runDecoder } from '../program/run-decoder.js';
import { readNetpbm, type Netpbm } from './netpbm.js';

export const JBIG_HEADER_BYTES = 20;
/** The limit for one bitmap, and also for all bitmaps that one run of the program writes. */
const MAX_BITMAP_BYTES = 2 ** 28;
const [ESCAPE, STUFFING, STRIPE_END, STRIPE_RESET, MOVE_TEMPLATE] = [0xff, 0, 2, 3, 6];
const ZJS = { endDocument: 1, startPage: 2, endPage: 3, header: 4, data: 5 };

/** The bitmaps are joined into one file, because a job can have thousands. */
const SCRIPT = `command -v zjsdecode >/dev/null ||
  { echo 'it is not in the stack. Add the package printer-driver-foo2zjs' >&2; exit 1; }
zjsdecode -d p >/dev/null && ls -v | xargs -r cat >../bitmaps && find . -type f -delete && mv ../bitmaps .`;

/**
 * Decodes JBIG streams (ITU-T T.82: a header and its data, which NULs may follow) with the stack's `zjsdecode`, in one
 * container unless they are very large. `onBitmap` is called for each in order, and must read the rows before it returns.
 */
export async function decodeJbig(
  context: DecodeContext,
  streams: readonly Buffer[],
  onBitmap: (bitmap: Netpbm, index: number) => void,
): Promise<void> {
  const exact = streams.map(withoutPadding);
  for (let first = 0, end = 0; first < exact.length; first = end) {
    for (let bytes = 0; end < exact.length && bytes < MAX_BITMAP_BYTES; end++)
      bytes += bitmapBytes(jbigSize(exact[end] as Buffer));
    const batch = exact.slice(first, end);
    await runDecoder(context, { name: 'zjsdecode', script: SCRIPT, data: asZjStream(batch) }, ({ files, input }) => {
      let start = files[0]?.start ?? 0;
      const bitmaps = batch.map((stream) => {
        const rest = { name: 'a JBIG image', start, end: files[0]?.end ?? 0 };
        const bitmap = start < rest.end ? readNetpbm(input, rest) : undefined;
        const { width, height } = jbigSize(stream);
        if (bitmap?.width !== width || bitmap.height !== height) throw new Undecodable('a JBIG image is damaged');
        start = bitmap.end;
        return bitmap;
      });
      bitmaps.forEach((bitmap, index) => onBitmap(bitmap, first + index));
    });
  }
}

/** Reads and checks a stream's header. */
export function jbigSize(stream: Buffer): Size {
  if (stream.length < JBIG_HEADER_BYTES || stream.readUInt32BE(0) !== 0x100)
    throw new Undecodable('a JBIG header is not that of one plane in one layer');
  const size = { width: stream.readUInt32BE(4), height: stream.readUInt32BE(8) };
  if (!(bitmapBytes(size) > 0 && bitmapBytes(size) <= MAX_BITMAP_BYTES && stream.readUInt32BE(12) > 0))
    throw new Undecodable(`a JBIG image of ${size.width} × ${size.height} dots is outside the limits`);
  return size;
}

/** The offset after the last stripe. zjsdecode reports neither a truncated stream nor extra data after one. */
export function jbigLength(stream: Buffer): number {
  let at = JBIG_HEADER_BYTES;
  for (let stripes = Math.ceil(jbigSize(stream).height / stream.readUInt32BE(12)); stripes > 0; at += 2) {
    at = stream.indexOf(ESCAPE, at);
    const marker = at < 0 ? undefined : stream[at + 1];
    if (marker === undefined) throw new Undecodable('a JBIG image ends before its last row');
    if (marker === STRIPE_END || marker === STRIPE_RESET) stripes--;
    else if (marker === MOVE_TEMPLATE) at += 6;
    else if (marker !== STUFFING) throw new Undecodable(`the JBIG marker ${marker} is not decoded`);
  }
  return at;
}

function bitmapBytes({ width, height }: Size): number {
  return Math.ceil(width / 8) * height;
}

function withoutPadding(stream: Buffer): Buffer {
  const length = jbigLength(stream);
  if (stream.subarray(length).some(Boolean)) throw new Undecodable('a JBIG image has data after its last row');
  return stream.subarray(0, length);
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
