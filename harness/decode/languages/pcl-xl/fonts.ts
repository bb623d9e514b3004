import type { Point } from '../../../picture/picture.js';
import type { Canvas, Paint } from '../../../picture/vector/canvas.js';
import { Image } from '../../../picture/vector/image.js';
import { Undecodable } from '../../model.js';
import type { Operation } from './operations.js';

interface Font {
  header: Buffer;
  glyphs: Map<number, Buffer>;
}

const BITMAP = 254;
const MAX_HEADER = 1 << 16;

/** The bitmap fonts that a job has sent. */
export class Fonts {
  private readonly fonts = new Map<string, Font>();
  private open?: Font;

  /** Returns false if the operation is not part of a font download. */
  take(operation: Operation): boolean {
    const { name, data } = operation;
    if (name === 'BeginFontHeader') {
      this.open = { header: Buffer.alloc(0), glyphs: new Map() };
      this.fonts.set(operation.text('FontName'), this.open);
    } else if (name === 'BeginChar') this.open = this.fonts.get(operation.text('FontName'));
    else if (name === 'RemoveFont') this.fonts.delete(operation.text('FontName'));
    else if (name === 'EndFontHeader' || name === 'EndChar') this.open = undefined;
    else if (name === 'ReadChar' && this.open) this.open.glyphs.set(operation.number('CharCode'), Buffer.from(data));
    else if (name === 'ReadFontHeader' && this.open && this.open.header.length < MAX_HEADER)
      this.open.header = Buffer.concat([this.open.header, data]);
    else return false;
    return true;
  }

  draw(canvas: Canvas, name: string, code: number, [x, y]: Point, paint: Paint): void {
    const font = this.fonts.get(name);
    const glyph = font?.glyphs.get(code);
    const resolution = font?.header.indexOf('BR', 8) ?? -1;
    if (!glyph || font?.header[4] !== BITMAP || resolution < 0)
      throw new Undecodable('text in a font that was not sent as bitmaps is not decoded');
    const pixelsPerDot = (at: number) => (canvas.scale * 72) / font.header.readUInt16BE(resolution + at);
    const [across, down] = [pixelsPerDot(6), pixelsPerDot(8)];
    const [width, height] = [glyph.readUInt16BE(6), glyph.readUInt16BE(8)];
    if (width === 0 || height === 0) return;
    const rowBytes = Math.ceil(width / 8);
    if (glyph.length < 10 + rowBytes * height) throw new Undecodable('an image does not fit its size');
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
        line[columns.before + dot] = ((glyph[10 + row * rowBytes + (dot >> 3)] as number) >> (7 - (dot & 7))) & 1;
      image.add(line);
    }
  }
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
