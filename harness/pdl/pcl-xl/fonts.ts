import { Undecodable } from '../model.js';
import type { Canvas, Paint } from './canvas.js';
import { Image } from './image.js';
import type { Operation, Point } from './operations.js';

interface Font {
  header: Buffer;
  glyphs: Map<number, Buffer>;
}

const BITMAP = 254;
const LONGEST_HEADER = 1 << 16;

/** The bitmap fonts that a job has sent. */
export class Fonts {
  private readonly fonts = new Map<string, Font>();
  private open?: Font;

  /** Gives whether the operation was about sending a font. */
  take(operation: Operation): boolean {
    const { name, data } = operation;
    if (name === 'BeginFontHeader') {
      this.open = { header: Buffer.alloc(0), glyphs: new Map() };
      this.fonts.set(operation.text('FontName'), this.open);
    } else if (name === 'BeginChar') this.open = this.fonts.get(operation.text('FontName'));
    else if (name === 'RemoveFont') this.fonts.delete(operation.text('FontName'));
    else if (name === 'EndFontHeader' || name === 'EndChar') this.open = undefined;
    else if (name === 'ReadChar' && this.open) this.open.glyphs.set(operation.number('CharCode'), Buffer.from(data));
    else if (name === 'ReadFontHeader' && this.open && this.open.header.length < LONGEST_HEADER)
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
    const [across, down] = [6, 8].map((at) => (canvas.scale * 72) / font.header.readUInt16BE(resolution + at)) as [
      number,
      number,
    ];
    const [width, height] = [glyph.readUInt16BE(6), glyph.readUInt16BE(8)];
    if (width === 0 || height === 0) return;
    const image = new Image(canvas, {
      width,
      height,
      bits: 1,
      channels: 1,
      palette: [255, 0],
      corner: [x + glyph.readInt16BE(2) * across, y - glyph.readInt16BE(4) * down],
      size: [width * across, height * down],
      transparent: true,
      paint,
    });
    for (let row = 0; row < height; row++) image.add(glyph.subarray(10 + row * Math.ceil(width / 8)));
  }
}
