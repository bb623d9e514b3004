import type { Point } from '../../../picture/picture.js';
import type { Canvas, Paint } from '../../../picture/vector/canvas.js';
import { Image } from '../../../picture/vector/image.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, Undecodable } from '../../model.js';
import type { Operation } from './operations.js';

interface Font {
  header: Buffer;
  /** Known once the header has ended. */
  dpi?: Point;
  glyphs: Map<number, Buffer>;
}

const [TRUE_TYPE, BITMAP] = [1, 254];
const [FIRST_SEGMENT, SEGMENT_HEADER, GLYPH_HEADER] = [8, 6, 10];
const MAX_GLYPH_SIDE = 16384;
const MAX_HEADER = 1 << 16;

/** The bitmap fonts that a job has sent. */
export class Fonts {
  private readonly fonts = new Map<string, Font>();
  private open?: Font;

  constructor(
    private readonly job: JobBuilder,
    private readonly units: Point,
  ) {}

  /** Returns false if the operation is not part of a font download. */
  take(operation: Operation): boolean {
    const { name, data } = operation;
    const { fonts, open } = this;
    if (name === 'BeginFontHeader') {
      if (fonts.has(operation.text('FontName'))) throw new Invalid('a font of this name already exists');
      fonts.set(operation.text('FontName'), (this.open = { header: Buffer.alloc(0), glyphs: new Map() }));
    } else if (name === 'ReadFontHeader' && open) {
      open.header = Buffer.concat([open.header, data]);
      if (open.header.length > MAX_HEADER) throw new Undecodable('a font header is too large');
    } else if (name === 'EndFontHeader' && open) this.endHeader(open);
    else if (name === 'BeginChar') {
      this.open = fonts.get(operation.text('FontName'));
      if (!this.open) throw new Invalid('characters are sent for a font that was not');
    } else if (name === 'ReadChar') open?.glyphs.set(operation.number('CharCode'), checkedGlyph(data));
    else if (name === 'RemoveFont') fonts.delete(operation.text('FontName'));
    else return name === 'EndChar';
    return true;
  }

  select(operation: Operation): void {
    if (this.fonts.get(operation.text('FontName'))?.header.readUInt16BE(2) !== operation.number('SymbolSet'))
      throw new Undecodable('a font that was not sent, or in another symbol set, is not decoded');
  }

  private endHeader(font: Font): void {
    font.dpi = resolutionOf(font.header);
    const units = this.units.map((dots) => dots.toString(16).padStart(4, '0')).join('');
    // Ghostscript sends this header or none, as the picture needs.
    if (font.header.toString('hex') !== `00000000fe000200425200000004${units}ffff00000000`)
      this.job.uses('PCL XL font header', font.header.toString('hex'));
  }

  draw(canvas: Canvas, name: string, code: number, [x, y]: Point, paint: Paint): void {
    const { dpi, glyphs } = this.fonts.get(name) ?? {};
    const glyph = glyphs?.get(code);
    if (!glyph || !dpi) throw new Undecodable('a character that was not sent is not decoded');
    const [across, down] = [(canvas.scale * 72) / dpi[0], (canvas.scale * 72) / dpi[1]];
    const [width, height] = [glyph.readUInt16BE(6), glyph.readUInt16BE(8)];
    const rowBytes = Math.ceil(width / 8);
    const columns = padded(x + glyph.readInt16BE(2) * across, width, across);
    const rows = padded(y - glyph.readInt16BE(4) * down, height, down);
    const image = new Image(canvas, {
      width: columns.dots,
      height: rows.dots,
      bits: 8,
      channels: 1,
      palette: [255, 0],
      corner: [columns.start, rows.start],
      size: [columns.dots * across, rows.dots * down],
      transparent: true,
      paint,
    });
    const line = new Uint8Array(columns.dots);
    for (let row = -rows.before; row < rows.dots - rows.before; row++) {
      line.fill(0);
      for (let dot = 0; row >= 0 && row < height && dot < width; dot++)
        line[columns.before + dot] =
          ((glyph[GLYPH_HEADER + row * rowBytes + (dot >> 3)] as number) >> (7 - (dot & 7))) & 1;
      image.add(line);
    }
  }
}

/** Checks a font header of format 0: eight bytes of fields, and then segments up to an empty one named 0xffff. */
function resolutionOf(header: Buffer): Point {
  const [format, orientation = 0, , , technology, variety] = header;
  if (format !== 0 || variety !== 0 || orientation > 3 || (technology !== BITMAP && technology !== TRUE_TYPE))
    throw new Invalid('a font header has a wrong format, orientation, technology or variety');
  if (technology !== BITMAP || orientation !== 0) throw new Undecodable('a TrueType or turned font is not decoded');
  let dpi: Point = [0, 0];
  for (let at = FIRST_SEGMENT; at + SEGMENT_HEADER <= header.length;) {
    const [id, size] = [header.toString('latin1', at, at + 2), header.readUInt32BE(at + 2)];
    at += SEGMENT_HEADER + size;
    if (id === 'BR' && size === 4) dpi = [header.readUInt16BE(at - 4), header.readUInt16BE(at - 2)];
    if (id !== '\xff\xff') continue;
    if (size > 0 || at < header.length) break;
    if (dpi.includes(0)) throw new Invalid('a bitmap font has no resolution');
    return dpi;
  }
  throw new Invalid("a font header's segments do not end where it does");
}

function checkedGlyph(data: Buffer): Buffer {
  if (data.readUInt16BE(0) !== 0) throw new Invalid('a character of a bitmap font has another format or class');
  const [left, top, width, height] = [
    data.readInt16BE(2),
    data.readInt16BE(4),
    data.readUInt16BE(6),
    data.readUInt16BE(8),
  ];
  if (width * height === 0 || Math.max(Math.abs(left), Math.abs(top), width, height) > MAX_GLYPH_SIDE)
    throw new Invalid("a character's size or offset is out of range");
  if (data.length !== GLYPH_HEADER + Math.ceil(width / 8) * height)
    throw new Invalid("a character's data does not fit its size");
  return Buffer.from(data);
}

/** Adds blank dots out to whole pixels. Otherwise a thin stroke at a glyph's edge gains or loses ink as it moves. */
function padded(start: number, dots: number, pixelsPerDot: number): { start: number; dots: number; before: number } {
  if (pixelsPerDot >= 1) return { start, dots, before: 0 };
  const end = start + dots * pixelsPerDot;
  const before = Math.round((start - Math.floor(start + 0.01)) / pixelsPerDot);
  const after = Math.round((Math.ceil(end - 0.01) - end) / pixelsPerDot);
  const [leading, trailing] = [Math.max(0, before), Math.max(0, after)];
  return { start: start - leading * pixelsPerDot, dots: leading + dots + trailing, before: leading };
}
