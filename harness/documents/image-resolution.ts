import type { ImageReference } from '../model/reference.js';
import { readHead } from '../system/read-head.js';

type Resolution = ImageReference['resolutions'][number] | undefined;
type Read = (length: number, offset: number) => Promise<Buffer>;

const CM_PER_INCH = 2.54;
const TIFF_TAGS = { x: 282, y: 283, unit: 296 };

/**
 * The pixels per inch that a PNG, JPEG or TIFF file states. sharp gives only the horizontal value, and a default in
 * place of a missing one.
 */
export async function readResolutions(file: string, exif?: Buffer): Promise<ImageReference['resolutions']> {
  const head = await readHead(file, 18);
  const inFile: Read = (length, offset) => readHead(file, length, offset);
  const inHeader = head[0] === 0x89 ? await ofPng(file) : head[0] === 0xff ? ofJfif(head) : await ofTiff(inFile);
  // Exif data is a TIFF header, which may follow its name.
  const tiff = exif?.subarray(exif.toString('latin1', 0, 4) === 'Exif' ? 6 : 0);
  const inExif = tiff && (await ofTiff((length, offset) => Promise.resolve(tiff.subarray(offset, offset + length))));
  return [inHeader ?? [], inExif ?? []].flat().filter(({ x, y }) => Math.min(x, y) >= 1 && Number.isFinite(x + y));
}

async function ofPng(file: string): Promise<Resolution> {
  for (let at = 8; ;) {
    const chunk = await readHead(file, 17, at);
    const type = chunk.toString('latin1', 4, 8);
    if (chunk.length < 17 || type === 'IDAT') return undefined;
    if (type === 'pHYs')
      return chunk[16] === 1 ? scaled(chunk.readUInt32BE(8), chunk.readUInt32BE(12), CM_PER_INCH / 100) : undefined;
    at += chunk.readUInt32BE(0) + 12;
  }
}

function ofJfif(head: Buffer): Resolution {
  if (head.toString('latin1', 6, 11) !== 'JFIF\0' || head[13] === 0) return undefined;
  return scaled(head.readUInt16BE(14), head.readUInt16BE(16), head[13] === 2 ? CM_PER_INCH : 1);
}

async function ofTiff(bytesAt: Read): Promise<Resolution> {
  const head = await bytesAt(8, 0);
  const read = (bytes: Buffer, at: number, length: number) =>
    at + length > bytes.length ? 0 : head[0] === 0x49 ? bytes.readUIntLE(at, length) : bytes.readUIntBE(at, length);
  const start = read(head, 4, 4);
  const table = await bytesAt(read(await bytesAt(2, start), 0, 2) * 12, start + 2);
  const valueOf = (tag: number, length: number) => {
    for (let at = 0; at + 12 <= table.length; at += 12)
      if (read(table, at, 2) === tag) return read(table, at + 8, length);
    return undefined;
  };
  const fraction = async (tag: number) => {
    const offset = valueOf(tag, 4);
    const bytes = offset === undefined ? undefined : await bytesAt(8, offset);
    return bytes?.length === 8 ? read(bytes, 0, 4) / read(bytes, 4, 4) : NaN;
  };
  const unit = valueOf(TIFF_TAGS.unit, 2) ?? 2;
  if (unit === 1) return undefined;
  return scaled(await fraction(TIFF_TAGS.x), await fraction(TIFF_TAGS.y), unit === 3 ? CM_PER_INCH : 1);
}

function scaled(x: number, y: number, factor: number): Resolution {
  return { x: x * factor, y: y * factor };
}
