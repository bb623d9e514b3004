import type { Range } from '../../../system/byte-range.js';
import { PAGE_DATA } from '../../decoder.js';
import { Invalid, Undecodable, type PageHeader } from '../../model.js';
import { CommandReader } from '../../readers/command-table.js';
import { Bitmap, type LabelFormat } from './bitmap.js';

/** Few of these languages state a resolution. Their pictures are drawn at the usual one, and their headers have none. */
export const USUAL_DPI = { x: 203, y: 203 };

/**
 * The most rows that various models take in one block. Only the limit that a job stays under is recorded, because drivers
 * end a block at a blank row or at the foot of the page.
 */
const BLOCK_LIMITS = [24, 255, 831, 1662, 2303, 4095];

/** A printer of labels or receipts. Its position is in dots. */
export class LabelPrinter extends CommandReader {
  x = 0;
  y = 0;
  private pages = 0;
  bitmap = new Bitmap();
  private hasRows = false;
  private tallestBlock = 0;
  private lastFeed?: Range & { rows: number };

  get pageBegun(): boolean {
    return this.hasRows;
  }

  protected get depth(): number {
    return Math.max(this.y, this.bitmap.height);
  }

  /** The bitmap, for a command that draws on it. `blockRows` is for commands that can hold several rows. */
  begin(blockRows = 0): Bitmap {
    if (!this.hasRows) this.job.setting(PAGE_DATA);
    this.flush();
    this.tallestBlock = Math.max(this.tallestBlock, blockRows);
    this.hasRows = true;
    this.lastFeed = undefined;
    return this.bitmap;
  }

  /** Moves the paper, for a command that has just been read. */
  feed(rows: number): void {
    const [start, end] = [this.commandStart, this.input.position];
    const run = this.lastFeed?.end === start ? this.lastFeed : { start, rows: 0 };
    this.lastFeed = { start: run.start, end, rows: run.rows + rows };
    this.y += rows;
  }

  /** Leaves the bitmap as it is, since some languages can print it again. */
  print(format: LabelFormat, header: PageHeader = {}): void {
    // Drivers feed past blank rows, so the feed after the last row also depends on the picture.
    if (this.lastFeed) this.job.derived('feed at the end of a page', `${this.lastFeed.rows} dots`, this.lastFeed);
    if (this.bitmap.hasOverlap) this.job.uses('use of rows that overlap');
    this.flush(true);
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
    if (this.hasRows) throw new Invalid('the data ends in the middle of a label');
    if (this.pages === 0) throw new Undecodable('the data ends before its first label');
    if (this.y > 0) this.job.setting('paper feed outside a page', `${this.y} dots`);
    if (this.tallestBlock === 0) return;
    const limit = BLOCK_LIMITS.find((rows) => this.tallestBlock <= rows);
    this.job.uses('tallest block', limit ? `at most ${limit} rows` : `over ${BLOCK_LIMITS.at(-1)} rows`);
  }
}

/** A size for a picture whose data gives none. It stays the same when the ink reaches a few dots further. */
export function roundUp(dots: number, step: number): number {
  return Math.max(1, Math.ceil(dots / step)) * step;
}
