import type { Canvas } from '../../../picture/vector/canvas.js';
import { rowBytesOf, type ImageSetup } from '../../../picture/vector/image-setup.js';
import { Image } from '../../../picture/vector/image.js';
import { Undecodable } from '../../model.js';
import { turned } from './graphics-state.js';

const MAX_BYTES = 2 ** 28;

/** An image on turned axes. Its rows are kept until the last has come, and it is then drawn upright. */
export class TurnedImage {
  private readonly rowBytes: number;
  private readonly data: Uint8Array;
  private row = 0;

  /** The size in `setup` is along the turned axes. */
  constructor(
    private readonly canvas: Canvas,
    private readonly setup: ImageSetup,
    private readonly turns: number,
  ) {
    const { width, height } = setup;
    this.rowBytes = rowBytesOf(setup);
    if (this.rowBytes * height > MAX_BYTES) throw new Undecodable('a turned image is too large');
    canvas.countWork(width * height);
    this.data = new Uint8Array(this.rowBytes * height);
  }

  add(bytes: Uint8Array): void {
    const { rowBytes, setup } = this;
    this.data.set(bytes.subarray(0, rowBytes), this.row * rowBytes);
    if (++this.row === setup.height) this.draw();
  }

  private draw(): void {
    const { setup, turns, data } = this;
    const [across, down] = turned(setup.size, turns);
    const [width, height] = turns === 2 ? [setup.width, setup.height] : [setup.height, setup.width];
    const image = new Image(this.canvas, {
      ...setup,
      width,
      height,
      bits: 8,
      corner: [setup.corner[0] + Math.min(0, across), setup.corner[1] + Math.min(0, down)],
      size: [Math.abs(across), Math.abs(down)],
    });
    const { bits } = setup;
    const samples = setup.palette ? 1 : setup.channels;
    // How far apart in the data two neighbours on the page are, in bits.
    const [stepX, stepY] = turned([bits * samples, this.rowBytes * 8], turns);
    const first = Math.max(0, -stepX) * (width - 1) + Math.max(0, -stepY) * (height - 1);
    const line = new Uint8Array(width * samples);
    for (let y = 0; y < height; y++) {
      for (let x = 0, to = 0; x < width; x++) {
        for (let at = first + x * stepX + y * stepY, end = to + samples; to < end; at += bits)
          line[to++] = ((data[at >>> 3] as number) >> (8 - bits - (at & 7))) & ((1 << bits) - 1);
      }
      image.add(line);
    }
  }
}
