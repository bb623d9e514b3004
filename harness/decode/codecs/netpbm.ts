import type { Ink, RowPosition, Size } from '../../picture/picture.js';
import { INKS, type Sheet } from '../../picture/sheet.js';
import type { ByteReader } from '../byte-reader.js';
import { LIMITS, Undecodable } from '../model.js';
import type { WrittenFile } from '../program/run-decoder.js';

/** An image in a binary PBM, PGM or PPM file. */
export interface Netpbm extends Size {
  bits: 1 | 8 | 16;
  channels: 1 | 3;
  /** The offset after its last row, where another image may start. */
  end: number;
  /** As stored in a PBM; otherwise a byte a sample, with 255 for paper. */
  rows(): Iterable<Uint8Array>;
}

const GAP = String.raw`(?:\s|#[^\n]*\n)+`;
const HEADER = new RegExp(`^(?:P4${GAP}(\\d+)${GAP}(\\d+)|P([56])${GAP}(\\d+)${GAP}(\\d+)${GAP}(\\d+))\\s`);

export function readNetpbm(input: ByteReader, file: WrittenFile): Netpbm {
  input.position = file.start;
  const header = HEADER.exec(input.peek(Math.min(1024, file.end - file.start)).toString('latin1'));
  if (!header) throw new Undecodable(`${file.name} is no binary PBM, PGM or PPM image`);
  const [width, height] = [Number(header[1] ?? header[4]), Number(header[2] ?? header[5])];
  const [white, channels] = [Number(header[6] ?? 1), header[3] === '6' ? 3 : 1] as const;
  const bits = header[1] ? 1 : white < 256 ? 8 : 16;
  const rowBytes = Math.ceil((width * channels * bits) / 8);
  if (!(width * height * white > 0 && white < 2 ** 16 && rowBytes <= LIMITS.rowBytes))
    throw new Undecodable(`the size or depth of ${file.name} is outside the limits`);
  const start = file.start + header[0].length;
  const end = start + rowBytes * height;
  if (end > file.end) throw new Undecodable(`${file.name} ends before its last row`);
  function* rows() {
    for (let at = start; at < end; at += rowBytes) {
      input.position = at;
      const row = input.bytes(rowBytes);
      const sample = (index: number) => (bits === 8 ? row.readUInt8(index) : row.readUInt16BE(2 * index));
      yield bits === 1 || white === 255
        ? row
        : Uint8Array.from({ length: width * channels }, (_, index) => Math.min(255, (sample(index) * 255) / white));
    }
  }
  return { width, height, bits, channels, end, rows };
}

/** `first` is the place of the first row. `ink` is that of a PBM or PGM. */
export function drawNetpbm(sheet: Sheet, image: Netpbm, first: RowPosition, ink: Ink = INKS.black): void {
  let index = 0;
  for (const row of image.rows()) {
    const place = { ...first, y: first.y + index++ * first.dotHeight };
    if (image.bits === 1) sheet.addBits(row, image.width, place, ink);
    else if (image.channels === 3) sheet.addRgb(row, image.width, place);
    else sheet.addSamples(row, { count: image.width, light: true }, place, ink);
  }
}
