import type { Canvas } from '../../../picture/vector/canvas.js';
import { rowBytesOf, type ImageSetup } from '../../../picture/vector/image-setup.js';
import { Image } from '../../../picture/vector/image.js';
import { decodeJpeg } from '../../codecs/jpeg.js';
import { PackBits } from '../../codecs/packbits.js';
import { expandRow } from '../../codecs/pcl-compression.js';
import { SeedRow } from '../../codecs/seed-row.js';
import { Undecodable } from '../../model.js';
import type { Operation } from './operations.js';
import { TurnedImage } from './turned-image.js';

/** Unpacks the blocks of ReadImage into rows, and has them drawn. */
export class ImageReader {
  private readonly image: Image | TurnedImage;
  private readonly rowBytes: number;
  private readonly seed = new SeedRow();
  private row = 0;

  constructor(
    private readonly canvas: Canvas,
    private readonly setup: ImageSetup,
    turns: number,
  ) {
    this.image = turns === 0 ? new Image(canvas, setup) : new TurnedImage(canvas, setup, turns);
    this.rowBytes = rowBytesOf(setup);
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
    const runs = mode === 1 ? new PackBits(data) : undefined;
    for (let row = 0; row < rows; row++) {
      const bytes = runs ? this.seed.grow(stride).subarray(0, stride) : data.subarray(row * stride);
      if (runs && runs.unpack(bytes) < stride) throw new Undecodable('an image is cut short');
      this.add(bytes);
    }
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

  private add(bytes: Uint8Array): void {
    this.image.add(bytes);
    this.row++;
  }
}
