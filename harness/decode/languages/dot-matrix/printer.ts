import type { Ink } from '../../../picture/picture.js';
import { INKS, scaleInk, Sheet } from '../../../picture/sheet.js';
import { Invalid, Undecodable, type PageHeader } from '../../model.js';
import { CommandReader } from '../../readers/command-table.js';

/** In points. If the data names no paper, draw on a wide carriage, then crop to `DEFAULT_PAPER` if all ink fits. */
const CARRIAGE = { width: 979, height: 1404 };
const DEFAULT_PAPER = { width: 612, height: 842 };
const CR = 0x0d;

/** Dots an inch. */
export interface Density {
  x: number;
  y: number;
}

/** A print head over paper. Lengths are in points, from the first place that the head can reach. */
export class DotMatrixPrinter extends CommandReader {
  x = 0;
  y = 0;
  left = 0;
  characterWidth = 7.2;
  lineSpacing = 12;
  ink: Ink = INKS.black;
  paper: PageHeader['paper'];
  pages = 0;
  /** Where the page starts, and where the data says that it ends. */
  top = 0;
  foot?: number;
  tallestBlock = 0;
  private sheet?: Sheet;
  private resolution?: Density;
  private reach = { x: 0, y: 0 };

  get pageBegun(): boolean {
    return this.sheet !== undefined;
  }

  /** For data that stops within a page. Drivers for roll paper close a job with settings, and no form feed. */
  get isCutShort(): boolean {
    return !this.endsWithSetting;
  }

  protected get depth(): number {
    return this.y - this.top;
  }

  /** On many models a switch decides whether a line feed also returns the head. */
  feedLines(lines: number): void {
    if (this.x !== this.left && this.input.peekByte() !== CR) this.job.uses('use of LF without CR');
    this.newLine(lines);
  }

  newLine(lines = 1): void {
    this.x = this.left;
    this.y += lines * this.lineSpacing;
  }

  /** Prints columns of `depth` bytes each, and leaves the head after them. */
  columns(data: Uint8Array, depth: number, density: Density, topBit: 'high' | 'low' = 'high'): void {
    if (data.length % depth) throw new Invalid('a bit image ends within a column');
    const count = data.length / depth;
    const row = new Uint8Array(count);
    for (let pin = 0; pin < depth * 8; pin++) {
      const shift = topBit === 'low' ? pin & 7 : 7 - (pin & 7);
      for (let dot = 0, at = pin >> 3; dot < count; dot++, at += depth) row[dot] = ((data[at] as number) >> shift) & 1;
      this.levels(row, 1, density, pin);
    }
    this.x += (count * 72) / density.x;
  }

  /** Prints `below` rows under the head. `cover` is the share of its cell that a dot fills when passes interleave. */
  row(data: Uint8Array, count: number, bits: number, density: Density, below = 0, cover = 1): void {
    if (bits !== 1 && bits !== 2) throw new Undecodable(`dots of ${bits} bits cannot be drawn`);
    const most = 2 ** bits - 1;
    let end = data.length;
    while (end > 0 && data[end - 1] === 0) end--;
    const row = new Uint8Array(Math.min(count, (end * 8) / bits));
    for (let dot = 0, at = 0; dot < row.length; dot++, at += bits)
      row[dot] = ((data[at >> 3] as number) >> (8 - bits - (at & 7))) & most;
    this.levels(row, most, density, below, cover);
  }

  /** Prints a byte a dot, where `full` is full ink. */
  levels(row: Uint8Array, full: number, density: Density, below: number, cover = 1): void {
    this.flush();
    this.sheet ??= this.job.sheet(this.paper ?? CARRIAGE);
    this.resolution ??= density;
    let count = row.length;
    while (count > 0 && row[count - 1] === 0) count--;
    if (count === 0) return;
    const [dotWidth, dotHeight] = [72 / density.x, 72 / density.y];
    const [x, y] = [this.x, this.y + below * dotHeight];
    this.reach = { x: Math.max(this.reach.x, x + count * dotWidth), y: Math.max(this.reach.y, y) };
    // A full dot is 255 on the sheet. Scaling the ink is cheaper than scaling every dot.
    this.sheet.addSamples(row, { count, cover }, { x, y, dotWidth, dotHeight }, scaleInk(this.ink, 255 / full));
  }

  eject(): void {
    const { paper, resolution, reach } = this;
    const foot = this.foot ?? paper?.height ?? CARRIAGE.height;
    // The form feed then ejects a blank sheet too.
    if (this.y > foot + 1 && reach.y < foot) this.job.uses('use of a feed past the foot of a page');
    this.flush(true);
    const { width, height } = paper ?? DEFAULT_PAPER;
    const crop = !paper && reach.x <= width && reach.y <= height ? DEFAULT_PAPER : undefined;
    const picture = (this.sheet ?? this.job.sheet({ width, height })).finish(crop);
    this.job.page({ ...(paper && { paper }), ...(resolution && { resolution }), picture });
    this.pages++;
    this.sheet = this.resolution = undefined;
    this.reach = { x: 0, y: 0 };
    [this.x, this.y] = [this.left, this.top];
  }
}
