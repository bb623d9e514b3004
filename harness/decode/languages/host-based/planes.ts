import type { Ink, RowPosition } from '../../../picture/picture.js';
import { INKS, type Sheet } from '../../../picture/sheet.js';
import type { JbigStream } from '../../codecs/jbig.js';
import { drawNetpbm } from '../../codecs/netpbm.js';
import { Invalid, type PageHeader } from '../../model.js';
import { paperOf, type PagePaper } from '../../readers/pcl-papers.js';
import type { PagePart, RasterHeader } from './pending-job.js';

const INK_OF: Record<string, Ink> = { C: INKS.cyan, M: INKS.magenta, Y: INKS.yellow, K: INKS.black };

export function inkOf(letter: string | undefined): Ink {
  const ink = INK_OF[letter ?? ''];
  if (!ink) throw new Invalid('a plane has no known ink');
  return ink;
}

/** `inks` has the letter of each of a page's planes, and `order` is that of a colour page. */
export function checkPlanes(inks: string, order: string): void {
  if (inks !== 'K' && inks !== order) throw new Invalid(`the planes of a page are not K alone, or ${order} in order`);
}

/** The place of a row, given in dots. Each bit of a dot is a part of its width, as laser printers pulse it. */
export function rowAt({ resolution, bits = 1 }: RasterHeader, top = 0, left = 0): RowPosition {
  const [dotWidth, dotHeight] = [72 / resolution.x, 72 / resolution.y];
  return { x: left * dotWidth, y: top * dotHeight, dotWidth: dotWidth / bits, dotHeight };
}

export function jbigPlane(stream: JbigStream, first: RowPosition, ink: Ink): PagePart {
  return { ...stream, draw: (sheet, bitmap) => drawNetpbm(sheet, bitmap, first, ink) };
}

/** Returns a function that draws rows of two bits a dot. `levels` has the ink of each value, from 0 to 255. */
export function twoBitPainter(levels: number[], ink: Ink): (sheet: Sheet, row: Uint8Array, at: RowPosition) => void {
  const dotsOf = (byte: number) => Uint8Array.from([6, 4, 2, 0], (shift) => levels[(byte >> shift) & 3] ?? 0);
  const table = new Uint32Array(256);
  const bytes = new Uint8Array(table.buffer);
  for (let byte = 0; byte < 256; byte++) bytes.set(dotsOf(byte), byte * 4);
  let quads = new Uint32Array(0);
  let samples = new Uint8Array(0);
  return (sheet, row, at) => {
    if (quads.length < row.length) samples = new Uint8Array((quads = new Uint32Array(row.length)).buffer);
    for (let index = 0; index < row.length; index++) quads[index] = table[row[index] as number] as number;
    sheet.addSamples(samples, { count: row.length * 4 }, at, ink);
  };
}

export function colourOf(planes: number): Pick<PageHeader, 'channels' | 'colourSpace'> {
  return { channels: planes, colourSpace: planes === 1 ? 'K' : 'CMYK' };
}

/** Paper names by a language's codes. */
export type PaperCodes = Record<number, string>;

/** The codes of Windows, which several of these languages use. */
export const WINDOWS_PAPERS: PaperCodes = {
  1: 'Letter',
  3: 'Ledger',
  5: 'Legal',
  6: 'Statement',
  7: 'Executive',
  8: 'A3',
  9: 'A4',
  11: 'A5',
  13: 'JISB5',
  14: 'Folio',
  20: 'Com10',
  27: 'DL',
  28: 'C5',
  34: 'B5',
  37: 'Monarch',
  43: 'Hagaki',
  70: 'A6',
};

export function paperNamed(name: string | undefined): PagePaper | undefined {
  return name === undefined ? undefined : paperOf({ name });
}
