import { loadSharp } from '../../system/load-sharp.js';
import { messageOf } from '../../system/setup-error.js';
import { Invalid, Undecodable } from '../model.js';

export interface JpegSize {
  width: number;
  height: number;
  channels: number;
}

/** A block is held in memory whole. This is a page of A3 at 600 dpi in RGB. */
const MAX_BYTES = 210 << 20;
const END_OF_IMAGE = 0xffd9;
/** The markers of the frames that libjpeg reads. */
const FRAMES = [0xc0, 0xc1, 0xc2, 0xc3, 0xc9, 0xca];

/** Returns the samples, row by row. The stream must have exactly the size that the printer was told. */
export async function decodeJpeg(data: Buffer, { width, height, channels }: JpegSize): Promise<Buffer> {
  const length = width * height * channels;
  if (!(length > 0 && length <= MAX_BYTES)) throw new Undecodable(`a JPEG block cannot be ${width} × ${height} dots`);
  // sharp would also read other formats, and would skip whatever follows the end.
  if (data.readUInt16BE(0) !== 0xffd8 || endOf(data) !== data.length)
    throw new Invalid('a block is not one whole JPEG stream');
  const sharp = await loadSharp().catch(() => {
    throw new Undecodable('JPEG needs the package sharp; install ppdproof with its optional dependencies');
  });
  const { data: samples, info } = await sharp(data, { limitInputPixels: width * height, ignoreIcc: true })
    .toColourspace(channels === 1 ? 'b-w' : 'srgb')
    .raw()
    .toBuffer({ resolveWithObject: true })
    .catch((error: unknown) => {
      throw new Invalid(`a JPEG block is damaged: ${messageOf(error).trim().split('\n')[0]}`);
    });
  if (info.width !== width || samples.length !== length) throw new Invalid('a JPEG block does not fit its size');
  return samples;
}

/** The kind of frame and the sampling of each channel, such as "SOF0 2x2 1x1 1x1". A printer may not take all that libjpeg does. */
export function jpegFormatOf(data: Buffer): string {
  const at = segmentsOf(data).find((start) => FRAMES.includes(data[start + 1] as number)) ?? 0;
  const factors = Array.from({ length: data.readUInt8(at + 9) }, (_, channel) => data.readUInt8(at + 11 + channel * 3));
  return [`SOF${data.readUInt8(at + 1) & 15}`, ...factors.map((both) => `${both >> 4}x${both & 15}`)].join(' ');
}

/**
 * Makes a stream of a bare baseline scan without subsampling. `tables` are for quantization, one a channel, in the
 * order of rows. The Huffman tables are left out, so that libjpeg uses the standard ones.
 */
export function withJpegHeader(scan: Buffer, { width, height, channels }: JpegSize, tables: number[][]): Buffer {
  // With these names for its channels, libjpeg converts no colours.
  const ids = [...Buffer.from('RGB').subarray(0, channels)];
  const frame = [8, ...word(height), ...word(width), channels, ...ids.flatMap((id, index) => [id, 0x11, index])];
  const header = [
    ...word(0xffd8),
    ...tables.flatMap((table, index) => segment(0xdb, [index, ...ZIGZAG.map((at) => table[at] as number)])),
    ...segment(0xc0, frame),
    ...segment(0xda, [channels, ...ids.flatMap((id, index) => [id, index === 0 ? 0 : 0x11]), 0, 63, 0]),
  ];
  return Buffer.concat([Buffer.from(header), scan]);
}

const word = (value: number) => [value >> 8, value & 255];
const segment = (marker: number, bytes: number[]) => [0xff, marker, ...word(bytes.length + 2), ...bytes];
const diagonal = (at: number) => (at >> 3) + (at & 7);
const ZIGZAG = [...Array(64).keys()].sort((a, b) => diagonal(a) - diagonal(b) || (diagonal(a) % 2 ? a - b : b - a));

/** The offset after the first end marker that follows the header's segments. */
function endOf(data: Buffer): number {
  return data.indexOf(Buffer.from(word(END_OF_IMAGE)), segmentsOf(data).at(-1)) + 2;
}

/** The offsets of the header's segments, up to and with the first scan's. */
function segmentsOf(data: Buffer): number[] {
  const starts = [2];
  for (let at = 2; data.readUInt16BE(at) !== 0xffda;) starts.push((at += 2 + data.readUInt16BE(at + 2)));
  return starts;
}
