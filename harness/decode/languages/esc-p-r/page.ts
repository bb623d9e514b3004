import type { Picture, RowPosition } from '../../../picture/picture.js';
import { INKS, Sheet } from '../../../picture/sheet.js';
import { PackBits } from '../../codecs/packbits.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, LIMITS, Undecodable } from '../../model.js';
import type { Geometry, Quality } from './setup.js';

const ROW_HEADER = 7;

/** Draws the rows of `dsnd` commands. */
export class PageRows {
  /** The number of the latest row. */
  lastRow?: number;
  private readonly sheet: Sheet;
  private readonly packed: Buffer;
  private readonly colours: Buffer;
  private readonly dot: number;
  /** A first row that is white but for a black dot in the corner. It is drawn only if more rows follow. */
  private cornerDot?: RowPosition;

  constructor(
    readonly geometry: Geometry,
    readonly quality: Quality,
    private readonly job: JobBuilder,
  ) {
    const { paper, area, dpi } = geometry;
    if (area.width * 3 > LIMITS.rowBytes) throw new Undecodable(`a row of ${area.width} dots is too long`);
    this.dot = 72 / dpi;
    this.sheet = job.sheet(paper);
    this.packed = Buffer.alloc(area.width * 3);
    this.colours = Buffer.alloc(area.width * 3);
  }

  /** `start` is the offset of the command. */
  addRow(data: Buffer, start: number): void {
    const { geometry, quality, dot, lastRow } = this;
    const [x, y, compression] = [data.readUInt16BE(0), data.readUInt16BE(2), data.readUInt8(4)];
    if (data.readUInt16BE(5) !== data.length - ROW_HEADER)
      throw new Invalid(`row ${y} has two different lengths`, start);
    // The paper moves only one way.
    if (y < (lastRow ?? 0)) throw new Invalid(`row ${y} is sent after row ${lastRow}`, start);
    if (y === lastRow) this.job.uses('row that is sent more than once');
    if (compression > 1) throw new Undecodable(`compression ${compression} cannot be drawn`);
    // The driver sends a row plain where runs would be longer, so only the use of runs is a setting.
    if (compression) this.job.uses('rows in runs');
    const size = quality.palette ? 1 : 3;
    const sent = data.subarray(ROW_HEADER);
    const row = compression ? new PackBits(sent, 'repeat', size).unpackRow(this.packed) : sent;
    const count = row.length / size;
    if (!Number.isInteger(count)) throw new Invalid(`row ${y} ends within a dot`, start);
    if (x + count > geometry.area.width || y >= geometry.area.height)
      throw new Undecodable(`row ${y} is outside the printable area`);
    const rgb = quality.palette ? lookUp(row, quality.palette, this.colours) : row;
    const position = { x: (geometry.left + x) * dot, y: (geometry.top + y) * dot, dotWidth: dot, dotHeight: dot };
    if (this.cornerDot) this.sheet.addBits(Uint8Array.of(0x80), 1, this.cornerDot, INKS.black);
    this.cornerDot = lastRow === undefined && x === 0 && y === 0 && isOneDot(rgb, count) ? position : undefined;
    this.lastRow = y;
    if (this.cornerDot) return;
    if (!quality.monochrome) return this.sheet.addRgb(rgb, count, position);
    // The printer's own weights may tell apart two colours that give the same grey here.
    for (const offset of [0, 1, 2])
      this.sheet.addUnseen(rgb, { count, offset, stride: 3, light: true }, position, offset);
    this.sheet.addSamples(toGrey(rgb, count, this.colours), { count, light: true }, position, INKS.black);
  }

  /** Epson's driver sends a blank page as one dot in the corner, which is no part of the document. */
  get isMarkedBlank(): boolean {
    return this.cornerDot !== undefined;
  }

  finish(): Picture {
    return this.sheet.finish();
  }
}

function isOneDot(rgb: Buffer, count: number): boolean {
  return count > 0 && rgb.subarray(0, count * 3).every((level, at) => level === (at < 3 ? 0 : 255));
}

function lookUp(indexes: Buffer, palette: Buffer, out: Buffer): Buffer {
  for (let dot = 0, at = 0; dot < indexes.length; dot++) {
    const entry = (indexes[dot] as number) * 3;
    if (entry + 3 > palette.length) throw new Invalid(`colour ${entry / 3} is not in the palette`);
    for (let channel = 0; channel < 3; channel++) out[at++] = palette[entry + channel] as number;
  }
  return out;
}

/** In monochrome mode the printer converts colours to grey. `out` may be `rgb`. */
function toGrey(rgb: Buffer, count: number, out: Buffer): Buffer {
  for (let dot = 0, at = 0; dot < count; dot++, at += 3)
    out[dot] = (77 * (rgb[at] as number) + 151 * (rgb[at + 1] as number) + 28 * (rgb[at + 2] as number)) >> 8;
  return out;
}
