import { Undecodable } from '../model.js';
import { expandRow } from '../pcl/compression.js';
import { SeedRow } from '../pcl/seed-row.js';
import type { Canvas } from './canvas.js';
import { imageLine, type ImageLine } from './image-line.js';
import type { ImageSetup } from './image-setup.js';
import { decodeJpeg } from './jpeg.js';
import type { Operation, Point } from './operations.js';
import { pixelsOf } from './regions.js';

/** Draws rows of dots as they come: each pixel gets the mean of those under it. */
export class Image {
  private readonly rowBytes: number;
  private readonly columns: Point;
  private readonly lines: Point;
  private readonly pending: ImageLine;
  private readonly seed = new SeedRow();
  private row = 0;
  private line: number;

  constructor(
    private readonly canvas: Canvas,
    private readonly setup: ImageSetup,
  ) {
    const { width, bits, channels, palette, corner, size } = setup;
    if (!(width >= 1 && size[0] > 0 && size[1] > 0)) throw new Undecodable('an image has no size');
    this.rowBytes = Math.ceil((width * bits * (palette ? 1 : channels)) / 8);
    this.columns = pixelsOf(corner[0], corner[0] + size[0], canvas.width);
    this.lines = pixelsOf(corner[1], corner[1] + size[1], canvas.height);
    this.line = this.lines[0];
    this.pending = imageLine(setup, this.columns);
  }

  get complete(): boolean {
    return this.row === this.setup.height;
  }

  read(operation: Operation): void {
    const [rows, mode] = [operation.number('BlockHeight'), operation.number('CompressMode')];
    const { data } = operation;
    if (operation.number('StartLine') !== this.row) throw new Undecodable("an image's rows are out of order");
    if (mode === 3) {
      for (let row = 0, at = 0; row < rows; row++) {
        const length = data.readUInt16LE(at);
        expandRow(3, data.subarray(at + 2, (at += 2 + length)), this.seed);
        this.add(this.seed.grow(this.rowBytes));
      }
      return;
    }
    if (mode > 1) throw new Undecodable(`an image in compression ${mode} is not decoded`);
    const multiple = operation.number('PadBytesMultiple', 4);
    const stride = Math.ceil(this.rowBytes / multiple) * multiple;
    const next = mode === 1 ? runLengthRows(data, this.seed.grow(stride).subarray(0, stride)) : undefined;
    for (let row = 0; row < rows; row++) this.add(next?.() ?? data.subarray(row * stride));
  }

  async readJpeg(operation: Operation): Promise<void> {
    const { width, height, bits, channels, palette } = this.setup;
    const rows = operation.number('BlockHeight');
    if (operation.number('StartLine') !== this.row) throw new Undecodable("an image's rows are out of order");
    if (bits !== 8 || palette || this.row + rows > height) throw new Undecodable('a JPEG block does not fit its image');
    this.canvas.countWork(width * rows);
    const samples = await decodeJpeg(operation.data, { width, height: rows, channels });
    for (let row = 0; row < rows; row++) this.add(samples.subarray(row * this.rowBytes));
  }

  add(bytes: Uint8Array): void {
    const { height, width, corner, size } = this.setup;
    if (bytes.length < this.rowBytes || this.row >= height) throw new Undecodable('an image does not fit its size');
    this.canvas.countWork(Math.max(width, this.columns[1] - this.columns[0]));
    const bottom = ++this.row === height ? Infinity : corner[1] + (size[1] * this.row) / height;
    if (bottom <= this.line || this.line >= this.lines[1]) return;
    this.pending.add(bytes);
    const end = Math.min(this.lines[1], size[1] > height ? Math.round(bottom) : Math.floor(bottom + 0.01));
    if (this.line >= end) return;
    for (; this.line < end; this.line++) this.pending.draw(this.canvas, this.line);
    this.pending.clear();
  }
}

/** Returns a function that fills `row` with the next row. A run may continue across rows. */
function runLengthRows(data: Buffer, row: Uint8Array): () => Uint8Array {
  let [at, left, literal] = [0, 0, false];
  return () => {
    for (let filled = 0; filled < row.length;) {
      if (left === 0) {
        const control = data.readInt8(at++);
        left = control === -128 ? 0 : Math.abs(control) + 1;
        literal = control >= 0;
        continue;
      }
      const count = Math.min(left, row.length - filled);
      if (at + (literal ? count : 1) > data.length) throw new Undecodable('an image is cut short');
      if (literal) row.set(data.subarray(at, (at += count)), filled);
      else row.fill(data[at] as number, filled, filled + count);
      filled += count;
      if ((left -= count) === 0 && !literal) at++;
    }
    return row;
  };
}
