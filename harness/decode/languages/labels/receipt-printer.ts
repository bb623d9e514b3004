import { Invalid, Undecodable } from '../../model.js';
import { MAX_ROW_BYTES } from './bitmap.js';
import { LabelPrinter, USUAL_DPI } from './label-printer.js';

/** In dots. The default differs a little between models. */
export const LINE_SPACING = 30;
/** The functions of GS ( L. */
const [STORE_RASTER, PRINT_STORED] = [112, [2, 50]];
/** In dots. The data does not say how wide the head is, so it is taken as the first of these that a receipt fits. */
const HEAD_WIDTHS = [384, 512, 576, 832];
/** A setting of jobs in which justification moves an image. */
export const JUSTIFIED = 'use of justification';

interface Layout {
  left: number;
  /** Of the print area, if it is stated. */
  width?: number;
  /** The share of a line's free space: 0, 0.5 or 1. */
  spaceOnLeft: number;
}

/** Images that are justified together. */
interface Line extends Layout {
  y: number;
  end: number;
  height: number;
  images: (Image & { x: number })[];
}

interface Image {
  data: Uint8Array;
  width: number;
  /** The size of each of its dots. */
  scale: { x: number; y: number };
}

/** An ESC/POS printer in standard mode. A unit of motion is taken as one dot, as drivers arrange. */
export class ReceiptPrinter extends LabelPrinter {
  lineSpacing = LINE_SPACING;
  private layout: Layout = { left: 0, spaceOnLeft: 0 };
  private lines: Line[] = [];
  /** The bit images that wait for a line feed. */
  private line?: Line;
  private stored?: Image & { x: number };

  /** ESC @ */
  initialise(): void {
    this.expectPrinted();
    [this.layout, this.lineSpacing, this.x] = [{ left: 0, spaceOnLeft: 0 }, LINE_SPACING, 0];
  }

  /** A printer ignores GS L, GS W and ESC a within a line. */
  setLayout(change: Partial<Layout>): void {
    if (!this.line && !this.stored && this.x === 0) this.layout = { ...this.layout, ...change };
  }

  /** GS v 0 */
  raster(): void {
    const [mode, rowBytes, rows] = [this.input.byte(), this.word(), this.word()];
    if (mode % 48 > 3 || mode > 51) throw new Invalid(`there is no raster mode ${mode}`, this.commandStart);
    this.job.uses('GS v 0 (raster mode)', mode);
    const scale = { x: 1 + (mode & 1), y: 1 + ((mode >> 1) & 1) };
    this.printImage({ data: this.input.bytes(rowBytes * rows), width: rowBytes * 8, scale });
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
    this.add({ data, width, scale });
  }

  /** GS ( L and GS 8 L */
  graphics(key: string, body: Buffer): void {
    const [kind, action] = [body.readUInt8(0), body.readUInt8(1)];
    if (kind === 48 && action === STORE_RASTER && !this.stored) {
      const [tone, x = 0, y = 0, colour] = body.subarray(2);
      const [width, rows, data] = [body.readUInt16LE(6), body.readUInt16LE(8), body.subarray(10)];
      if (tone !== 48 || colour !== 49) throw new Undecodable(`${key} has tones or colours that cannot be drawn`);
      if (![x, y].every((scale) => scale === 1 || scale === 2) || data.length !== Math.ceil(width / 8) * rows)
        throw new Invalid(`${key} has a wrong scale, or the wrong length for its size`, this.commandStart);
      this.expectNoLine();
      this.job.uses(`${key} (graphics scale)`, `${x} × ${y}`);
      this.stored = { data, width, scale: { x, y }, x: this.x };
    } else if (kind === 48 && PRINT_STORED.includes(action) && body.length === 2 && this.stored) {
      this.job.uses(`${key} (print graphics)`, action);
      const image = this.stored;
      [this.x, this.stored] = [image.x, undefined];
      this.printImage(image);
    } else throw new Undecodable(`function ${action} of ${key} cannot be drawn, at byte ${this.input.position}`);
  }

  /** The paper moves at least by the height of the line that is printed. */
  printLine(rows: number): void {
    this.expectNothingStored();
    this.feed(Math.max(rows, this.line?.height ?? 0));
    [this.x, this.line] = [0, undefined];
  }

  /** At a cut, or at the end of the job. */
  endReceipt(): void {
    this.expectPrinted();
    if (!this.pageBegun) {
      if (this.y > 0) this.job.setting('paper feed outside a page', `${this.y} dots`);
      this.y = 0;
      return;
    }
    const needed = this.lines.reduce((most, { left, end }) => Math.max(most, left + end), 0);
    for (const line of this.lines.splice(0)) this.draw(line, HEAD_WIDTHS.find((width) => width >= needed) ?? needed);
    this.print({ width: this.bitmap.width || 1, height: this.y || 1, dpi: USUAL_DPI });
    this.clear();
  }

  private expectPrinted(): void {
    if (this.stored || this.line) throw new Invalid('an image is sent and never printed');
  }

  private expectNothingStored(): void {
    if (this.stored) throw new Undecodable(`stored graphics are not printed before byte ${this.commandStart}`);
  }

  private expectNoLine(): void {
    if (this.line) throw new Invalid('a raster image stands within a line', this.commandStart);
  }

  private printImage(image: Image): void {
    this.expectNoLine();
    this.y += this.add(image).height;
    [this.x, this.line] = [0, undefined];
  }

  private add(image: Image): Line {
    this.expectNothingStored();
    const { data, width, scale } = image;
    const rowBytes = Math.ceil(width / 8);
    if (data.length === 0) throw new Invalid('an image has no dots', this.commandStart);
    if (rowBytes > MAX_ROW_BYTES) throw new Undecodable(`an image cannot be ${width} dots wide`);
    this.begin(data.length / rowBytes);
    if (!this.line) this.lines.push((this.line = { ...this.layout, y: this.y, end: 0, height: 0, images: [] }));
    const { line } = this;
    line.images.push({ ...image, x: this.x });
    this.x += width * scale.x;
    line.end = Math.max(line.end, this.x);
    line.height = Math.max(line.height, (data.length / rowBytes) * scale.y);
    return line;
  }

  private draw({ left, width: stated = Infinity, spaceOnLeft, end, y: top, images }: Line, head: number): void {
    // Drivers ask for the whole head with a width that no head has.
    const area = stated <= Math.max(...HEAD_WIDTHS) ? stated : head - left;
    const indent = Math.floor(Math.max(0, area - end) * spaceOnLeft);
    if (indent > 0) this.job.uses(JUSTIFIED);
    for (const { data, width, scale, x } of images) {
      const [rowBytes, count] = [Math.ceil(width / 8), width * scale.x];
      for (let y = 0; y < (data.length / rowBytes) * scale.y; y++) {
        const start = Math.floor(y / scale.y) * rowBytes;
        const row = data.subarray(start, start + rowBytes);
        this.bitmap.draw(scale.x === 1 ? row : doubled(row), left + indent + x, top + y, { count });
      }
    }
  }
}

function doubled(row: Uint8Array): Uint8Array {
  const wide = new Uint8Array(row.length * 2);
  for (let dot = 0; dot < row.length * 8; dot++)
    if ((row[dot >> 3] as number) & (128 >> (dot & 7))) (wide[dot >> 2] as number) |= 0xc0 >> ((dot & 3) * 2);
  return wide;
}
