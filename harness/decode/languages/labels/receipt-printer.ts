import { Undecodable } from '../../model.js';
import { MAX_ROW_BYTES } from './bitmap.js';
import { LabelPrinter, USUAL_DPI } from './label-printer.js';

/** In dots. The default differs a little between models. */
export const LINE_SPACING = 30;
/** The functions of GS ( L. */
const [STORE_RASTER, PRINT_STORED] = [112, [2, 50]];

interface Image {
  data: Uint8Array;
  width: number;
  /** The size of each of its dots. */
  scale: { x: number; y: number };
}

/** An ESC/POS printer in standard mode. A unit of motion is taken as one dot, as drivers arrange. */
export class ReceiptPrinter extends LabelPrinter {
  left = 0;
  lineSpacing = LINE_SPACING;
  /** The height of the bit images that wait for a line feed. */
  private lineHeight = 0;
  private stored?: Image;

  /** GS v 0 */
  raster(): void {
    const [mode, rowBytes, rows] = [this.input.byte(), this.word(), this.word()];
    if (mode % 48 > 3 || mode > 51) throw new Undecodable(`raster mode ${mode} is unknown`);
    this.job.uses('GS v 0 (raster mode)', mode);
    const scale = { x: 1 + (mode & 1), y: 1 + ((mode >> 1) & 1) };
    this.y += this.draw({ data: this.input.bytes(rowBytes * rows), width: rowBytes * 8, scale });
    this.x = 0;
  }

  /** ESC * */
  bitImage(): void {
    const [mode, width] = [this.input.byte(), this.word()];
    if (![0, 1, 32, 33].includes(mode)) throw new Undecodable(`bit image mode ${mode} is unknown`);
    this.job.uses('ESC * (bit image mode)', mode);
    const [depth, rowBytes] = [mode < 32 ? 1 : 3, Math.ceil(width / 8)];
    const columns = this.input.bytes(width * depth);
    const data = new Uint8Array(rowBytes * depth * 8);
    for (let x = 0; x < width; x++) {
      for (let y = 0; y < depth * 8; y++)
        if ((columns[x * depth + (y >> 3)] as number) & (128 >> (y & 7)))
          (data[y * rowBytes + (x >> 3)] as number) |= 128 >> (x & 7);
    }
    const scale = { x: 2 - (mode & 1), y: 3 / depth };
    this.lineHeight = this.draw({ data, width, scale });
    this.x += width * scale.x;
  }

  /** GS ( L and GS 8 L */
  graphics(key: string, body: Buffer): void {
    const [kind, action] = [body.readUInt8(0), body.readUInt8(1)];
    if (kind === 48 && action === STORE_RASTER && !this.stored) {
      const [tone, x = 0, y = 0, colour] = body.subarray(2);
      const [width, rows, data] = [body.readUInt16LE(6), body.readUInt16LE(8), body.subarray(10)];
      if (tone !== 48 || colour !== 49 || ![x, y].every((scale) => scale === 1 || scale === 2))
        throw new Undecodable(`${key} has tones, colours or a scale that cannot be drawn`);
      if (data.length !== Math.ceil(width / 8) * rows)
        throw new Undecodable(`${key} has the wrong length for its size`);
      this.job.uses(`${key} (graphics scale)`, `${x} × ${y}`);
      this.stored = { data, width, scale: { x, y } };
    } else if (kind === 48 && PRINT_STORED.includes(action) && body.length === 2 && this.stored) {
      this.job.uses(`${key} (print graphics)`, action);
      this.y += this.draw(this.stored);
      [this.x, this.stored] = [0, undefined];
    } else throw new Undecodable(`function ${action} of ${key} cannot be drawn, at byte ${this.input.position}`);
  }

  /** The paper moves at least by the height of the line that is printed. `length` is that of the command. */
  printLine(rows: number, length: number): void {
    this.feed(Math.max(rows, this.lineHeight), length);
    this.x = this.lineHeight = 0;
  }

  /** At a cut, or at the end of the job. */
  endReceipt(): void {
    if (this.stored || this.lineHeight > 0) throw new Undecodable('an image is sent and never printed');
    if (!this.pageBegun) {
      if (this.y > 0) this.job.setting('paper feed outside a page', `${this.y} dots`);
      this.y = 0;
      return;
    }
    this.print({ width: this.bitmap.width || 1, height: this.y || 1, dpi: USUAL_DPI });
    this.clear();
  }

  /** Returns its height on the paper. */
  private draw({ data, width, scale }: Image): number {
    const rowBytes = Math.ceil(width / 8);
    if (!(rowBytes > 0 && rowBytes <= MAX_ROW_BYTES)) throw new Undecodable(`an image cannot be ${width} dots wide`);
    const [bitmap, count] = [this.begin(), width * scale.x];
    const height = (data.length / rowBytes) * scale.y;
    for (let y = 0; y < height; y++) {
      const start = Math.floor(y / scale.y) * rowBytes;
      const row = data.subarray(start, start + rowBytes);
      bitmap.draw(scale.x === 1 ? row : doubled(row), this.left + this.x, this.y + y, { count });
    }
    return height;
  }
}

function doubled(row: Uint8Array): Uint8Array {
  const wide = new Uint8Array(row.length * 2);
  for (let dot = 0; dot < row.length * 8; dot++)
    if ((row[dot >> 3] as number) & (128 >> (dot & 7))) (wide[dot >> 2] as number) |= 0xc0 >> ((dot & 3) * 2);
  return wide;
}
