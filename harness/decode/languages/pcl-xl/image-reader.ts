import type { Canvas } from '../../../picture/vector/canvas.js';
import { rowBytesOf, type ImageSetup } from '../../../picture/vector/image-setup.js';
import { Image } from '../../../picture/vector/image.js';
import { decodeJpeg, jpegFormatOf } from '../../codecs/jpeg.js';
import { PackBits } from '../../codecs/packbits.js';
import { expandRow } from '../../codecs/pcl-compression.js';
import { SeedRow } from '../../codecs/seed-row.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, Undecodable } from '../../model.js';
import type { Operation } from './operations.js';
import { TurnedImage } from './turned-image.js';

const [RUN_LENGTH, JPEG, DELTA_ROW] = [1, 2, 3];

/** Unpacks the blocks of ReadImage into rows, and has them drawn. */
export class ImageReader {
  private readonly image: Image | TurnedImage;
  private readonly rowBytes: number;
  private readonly seed = new SeedRow();
  private unpacked?: Uint8Array;
  private row = 0;

  constructor(
    private readonly canvas: Canvas,
    private readonly setup: ImageSetup,
    turns: number,
  ) {
    this.image = turns === 0 ? new Image(canvas, setup) : new TurnedImage(canvas, setup, turns);
    this.rowBytes = rowBytesOf(setup);
  }

  end(): void {
    if (this.row < this.setup.height) throw new Invalid('an image ends before its last row');
  }

  /** Returns a promise only for JPEG. */
  read(operation: Operation, job: JobBuilder): Promise<void> | undefined {
    const [rows, mode] = [operation.number('BlockHeight'), operation.number('CompressMode')];
    const { data } = operation;
    if (operation.number('StartLine') !== this.row) throw new Invalid("an image's rows are out of order");
    if (this.row + rows > this.setup.height) throw new Invalid('an image has more rows than its height');
    if (mode > DELTA_ROW) throw new Undecodable(`an image in compression ${mode} is not decoded`);
    if (mode === JPEG) return this.readJpeg(data, rows, job);
    const multiple = operation.number('PadBytesMultiple', 4);
    const stride = Math.ceil(this.rowBytes / multiple) * multiple;
    const needed =
      mode === DELTA_ROW
        ? this.readDeltaRows(data, rows)
        : mode === RUN_LENGTH
          ? this.readRuns(data, rows, stride, job)
          : this.readPlain(data, rows, stride);
    const left = data.length - needed;
    if (left !== 0) throw new Invalid(`a block of an image has too ${left > 0 ? 'much' : 'little'} data for its rows`);
    return undefined;
  }

  /** Returns how many bytes the rows need. */
  private readPlain(data: Buffer, rows: number, stride: number): number {
    if (data.length === rows * stride) for (let at = 0; at < data.length; at += stride) this.add(data.subarray(at));
    return rows * stride;
  }

  /** Returns how many bytes the rows need, or Infinity if they need more than there are. */
  private readRuns(data: Buffer, rows: number, stride: number, job: JobBuilder): number {
    const [runs, bytes] = [
      new PackBits(data),
      (this.unpacked ??= new Uint8Array(this.rowBytes + 3)).subarray(0, stride),
    ];
    for (let row = 0; row < rows; row++) {
      if (runs.unpack(bytes) < stride) return Infinity;
      this.add(bytes);
    }
    // Ghostscript's lj5mono and lj5gray pad each row to a word of the host. GhostPCL refuses that, but printers may not.
    const extra = rows === 1 && stride % 8 === 4 ? runs.unpack(bytes.subarray(0, 4)) : 0;
    if (extra === 4) job.uses('PCL XL use of rows padded to 8 bytes');
    if (runs.isWithinRun || extra % 4 !== 0) throw new Invalid('a run passes the last row of its block');
    // Code 128 stands for nothing.
    return data.subarray(runs.position).every((code) => code === 128) ? data.length : runs.position;
  }

  /** Returns how many bytes the rows need, or Infinity if they need more than there are. */
  private readDeltaRows(data: Buffer, rows: number): number {
    let at = 0;
    for (let row = 0; row < rows; row++) {
      const end = at + 2 > data.length ? Infinity : at + 2 + data.readUInt16LE(at);
      if (end > data.length) return Infinity;
      expandRow(DELTA_ROW, data.subarray(at + 2, end), this.seed);
      this.add(this.seed.grow(this.rowBytes));
      at = end;
    }
    return at;
  }

  private async readJpeg(data: Buffer, rows: number, job: JobBuilder): Promise<void> {
    const { width, bits, channels, palette } = this.setup;
    if (bits !== 8 || palette) throw new Invalid('JPEG needs an image of 8 bits without a palette');
    this.canvas.countWork(width * rows);
    const samples = await decodeJpeg(data, { width, height: rows, channels });
    job.uses('PCL XL JPEG format', jpegFormatOf(data));
    for (let row = 0; row < rows; row++) this.add(samples.subarray(row * this.rowBytes));
  }

  private add(bytes: Uint8Array): void {
    this.image.add(bytes);
    this.row++;
  }
}
