import type { Picture, Size } from '../../../picture/picture.js';
import { INKS } from '../../../picture/sheet.js';
import type { JobBuilder } from '../../job-builder.js';
import { Undecodable } from '../../model.js';

/** Over 8 inches at 600 dpi, and 5 metres at 203 dpi. */
export const [MAX_ROW_BYTES, MAX_ROWS] = [640, 40_000];
/** Stored graphics can be drawn again and again from a few bytes of data. */
const MAX_DRAWN_BYTES = 2 * MAX_ROW_BYTES * MAX_ROWS;

export interface LabelFormat extends Size {
  dpi: { x: number; y: number };
  /** The first column that is on the label. */
  left?: number;
  mirrored?: boolean;
  /** How far the paper moves, if that is not `height`. */
  length?: number;
}

const REVERSED = Uint8Array.from({ length: 256 }, (_, byte) =>
  parseInt([...byte.toString(2).padStart(8, '0')].reverse().join(''), 2),
);

/** A printer's image buffer, in dots. A label's size and resolution are often known only when it is printed. */
export class Bitmap {
  /** How far rows have reached, whether or not they have ink. */
  width = 0;
  height = 0;
  /** Whether a row was drawn where there was ink already. It is ORed here; a printer may replace that ink. */
  hasOverlap = false;
  private data = new Uint8Array(0);
  private drawn = 0;

  /** The high bit is the leftmost dot. A set bit is ink, unless `inverted`. */
  draw(row: Uint8Array, x: number, y: number, { inverted = false, count = row.length * 8 } = {}): void {
    if (!(x >= 0 && y >= 0 && x + row.length * 8 <= MAX_ROW_BYTES * 8 && y < MAX_ROWS))
      throw new Undecodable(`a row of ${count} dots at ${x}, ${y} is outside the limits`);
    if ((this.drawn += row.length) > MAX_DRAWN_BYTES) throw new Undecodable('a label has too many dots');
    if (this.data.length <= y * MAX_ROW_BYTES) {
      const larger = new Uint8Array(Math.min(MAX_ROWS, 2 * y + 256) * MAX_ROW_BYTES);
      larger.set(this.data);
      this.data = larger;
    }
    const [{ data }, shift, flip] = [this, x & 7, inverted ? 255 : 0];
    for (let index = 0, at = y * MAX_ROW_BYTES + (x >> 3); index * 8 < count; index++, at++) {
      const mask = (0xff00 >> Math.min(8, count - index * 8)) & 255;
      const byte = ((row[index] as number) ^ flip) & mask;
      if ((((data[at] as number) << 8) | (data[at + 1] as number)) & (mask << (8 - shift))) this.hasOverlap = true;
      (data[at] as number) |= byte >> shift;
      if (shift) (data[at + 1] as number) |= byte << (8 - shift);
    }
    this.width = Math.max(this.width, x + count);
    this.height = Math.max(this.height, y + 1);
  }

  /** Draws all the rows in `data`. */
  drawRows(data: Uint8Array, rowBytes: number, x: number, y: number, inverted = false): void {
    for (let at = 0; at < data.length; at += rowBytes)
      this.draw(data.subarray(at, at + rowBytes), x, y++, { inverted });
  }

  picture(job: JobBuilder, { width, height, dpi, left = 0, mirrored = false, length = height }: LabelFormat): Picture {
    if (width > MAX_ROW_BYTES * 8 || height > MAX_ROWS)
      throw new Undecodable(`a label of ${width} × ${height} dots is outside the limits`);
    const [dotWidth, dotHeight] = [72 / dpi.x, 72 / dpi.y];
    const sheet = job.sheet({ width: width * dotWidth, height: height * dotHeight });
    const bytes = Math.ceil(this.width / 8);
    const x = (mirrored ? left + width - bytes * 8 : -left) * dotWidth;
    const row = new Uint8Array(bytes);
    for (let y = 0; y < this.height; y++) {
      row.set(this.data.subarray(y * MAX_ROW_BYTES, y * MAX_ROW_BYTES + bytes));
      if (mirrored) row.reverse().forEach((byte, at) => (row[at] = REVERSED[byte] as number));
      sheet.addBits(row, bytes * 8, { x, y: y * dotHeight, dotWidth, dotHeight }, INKS.black);
    }
    const picture = sheet.finish();
    // A blank row more or less changes the length of a tape or a receipt, so it counts as a dot does.
    if (picture.dots) picture.dots.hash += ` ${length}`;
    return picture;
  }
}
