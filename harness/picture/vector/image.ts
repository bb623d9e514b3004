import { Undrawable, type Point } from '../picture.js';
import type { Canvas } from './canvas.js';
import { imageLine, type ImageLine } from './image-line.js';
import { rowBytesOf, type ImageSetup } from './image-setup.js';
import { pixelsOf } from './regions.js';

/** Draws rows of dots as they come: each pixel gets the mean of those under it. */
export class Image {
  private readonly rowBytes: number;
  private readonly columns: Point;
  private readonly lines: Point;
  private readonly pending: ImageLine;
  private row = 0;
  private line: number;

  constructor(
    private readonly canvas: Canvas,
    private readonly setup: ImageSetup,
  ) {
    const { width, corner, size } = setup;
    if (!(width >= 1 && size[0] > 0 && size[1] > 0)) throw new Undrawable('an image has no size');
    this.rowBytes = rowBytesOf(setup);
    this.columns = pixelsOf(corner[0], corner[0] + size[0], canvas.width);
    this.lines = pixelsOf(corner[1], corner[1] + size[1], canvas.height);
    this.line = this.lines[0];
    this.pending = imageLine(setup, this.columns);
  }

  add(bytes: Uint8Array): void {
    const { height, width, corner, size } = this.setup;
    if (bytes.length < this.rowBytes || this.row >= height) throw new Undrawable('an image does not fit its size');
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
