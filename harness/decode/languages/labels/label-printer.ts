import type { Range } from '../../../system/byte-range.js';
import { PAGE_DATA } from '../../decoder.js';
import { Undecodable, type PageHeader } from '../../model.js';
import { CommandReader } from '../../readers/command-table.js';
import { Bitmap, type LabelFormat } from './bitmap.js';

/** Few of these languages state a resolution. Their pictures are drawn at the usual one, and their headers have none. */
export const USUAL_DPI = { x: 203, y: 203 };

/** A printer of labels or receipts. Its position is in dots. */
export class LabelPrinter extends CommandReader {
  x = 0;
  y = 0;
  private pages = 0;
  bitmap = new Bitmap();
  private hasRows = false;
  private lastFeed?: Range & { rows: number };

  get pageBegun(): boolean {
    return this.hasRows;
  }

  /** The bitmap, for a command that draws on it. */
  begin(): Bitmap {
    if (!this.hasRows) this.job.setting(PAGE_DATA);
    this.hasRows = true;
    this.lastFeed = undefined;
    return this.bitmap;
  }

  /** Moves the paper, for a command of `length` bytes that has just been read. */
  feed(rows: number, length: number): void {
    const end = this.input.position;
    const run = this.lastFeed?.end === end - length ? this.lastFeed : { start: end - length, rows: 0 };
    this.lastFeed = { start: run.start, end, rows: run.rows + rows };
    this.y += rows;
  }

  /** Leaves the bitmap as it is, since some languages can print it again. */
  print(format: LabelFormat, header: PageHeader = {}): void {
    // Drivers feed past blank rows, so the feed after the last row also depends on the picture.
    if (this.lastFeed) this.job.derived('feed at the end of a page', `${this.lastFeed.rows} dots`, this.lastFeed);
    const dots = { width: format.width, height: format.height };
    this.job.page({ ...header, dots, bits: 1, channels: 1, picture: this.bitmap.picture(this.job, format) });
    this.pages++;
    this.hasRows = false;
    this.lastFeed = undefined;
    this.x = this.y = 0;
  }

  clear(): void {
    if (this.hasRows) throw new Undecodable(`a label is cleared before it is printed, at byte ${this.input.position}`);
    this.bitmap = new Bitmap();
  }

  /** Runs `step` until the data ends. `atEnd` may print a last page that no command ends. */
  run(step: () => void, atEnd?: () => void): void {
    while (!this.input.atEnd && !this.input.atWrapper()) step();
    atEnd?.();
    if (this.hasRows) throw new Undecodable('the data ends in the middle of a label');
    if (this.pages === 0) throw new Undecodable('the data ends before its first label');
    if (this.y > 0) this.job.setting('paper feed outside a page', `${this.y} dots`);
  }
}

/** A size for a picture whose data gives none. It stays the same when the ink reaches a few dots further. */
export function roundUp(dots: number, step: number): number {
  return Math.max(1, Math.ceil(dots / step)) * step;
}
