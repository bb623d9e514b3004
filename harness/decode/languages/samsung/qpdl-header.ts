import type { Size } from '../../../picture/picture.js';
import { Invalid, Undecodable, type PageHeader } from '../../model.js';
import { paperOf, type PagePaper } from '../../readers/pcl-papers.js';

export type Setting = [name: string, value: string | number | Uint8Array];

export interface QpdlHeader {
  version: number;
  page: PageHeader;
  /** In points: the paper, or a size that is large enough if its code is unknown. */
  sheet: Size;
  /** In points. A dot of two bits is drawn as two dots. */
  dot: { dotWidth: number; dotHeight: number };
  settings: Setting[];
}

export const HEADER_BYTES = 16;
const CUSTOM_PAPER = 21;
/** Units per inch in a custom paper size. */
const PAPER_UNITS = 300;
const LARGEST_PAPER = { width: 842, height: 1224 };

/** Codes up to 17 are those of PCL XL. */
const LAST_PCL_XL_PAPER = 17;
const OWN_PAPERS: Record<number, PagePaper> = {
  18: { name: 'JISB6', width: 363, height: 516 },
  23: { name: 'C6', width: 323, height: 459 },
  24: { name: 'Folio', width: 595, height: 935 },
  25: { name: 'EnvPersonal', width: 261, height: 468 },
  26: { name: 'Env9', width: 279, height: 639 },
  27: { name: '3x5', width: 216, height: 360 },
  28: { name: 'Oficio', width: 612, height: 972 },
  30: { name: 'Statement', width: 396, height: 612 },
};

/** Drivers disagree on the meaning of the duplex fields, so they are settings only. PJL states the sides. */
export function parseHeader(bytes: Buffer): QpdlHeader {
  const byte = (at: number) => bytes.readUInt8(at);
  const resolution = { x: byte(15) * 100, y: byte(0) * 100 };
  const [copies, code, width, height] = [bytes.readUInt16BE(1), byte(3), bytes.readUInt16BE(4), bytes.readUInt16BE(6)];
  // Some PPDs of SpliX state 0 bits.
  const [version, bits] = [byte(13), byte(14) || 1];
  if (resolution.x * resolution.y === 0) throw new Invalid('a page has no resolution');
  if (bits > 2) throw new Undecodable(`${bits} bits a dot are not decoded`);
  const custom = { width: (width * 72) / PAPER_UNITS, height: (height * 72) / PAPER_UNITS };
  const paper = code === CUSTOM_PAPER ? custom : code <= LAST_PCL_XL_PAPER ? paperOf({ xl: code }) : OWN_PAPERS[code];
  return {
    version,
    page: { paper, resolution, bits, copies },
    sheet: paper ?? LARGEST_PAPER,
    dot: { dotWidth: 72 / resolution.x / bits, dotHeight: 72 / resolution.y },
    settings: [
      ['version', version],
      ['resolution', `${resolution.x} × ${resolution.y}`],
      ['bits a dot', byte(14)],
      ['copies', copies],
      ['paper', code],
      ['page size', `${width} × ${height}`],
      ['paper source', byte(8)],
      ['duplex', byte(10)],
      ['tumble', byte(11)],
      ['page header bytes 10 and 13', Uint8Array.of(byte(9), byte(12))],
    ],
  };
}
