import { Invalid, type Duplex } from '../../model.js';
import { MAX_PIECE_BYTES, type RasterHeader } from './pending-job.js';
import { paperNamed, WINDOWS_PAPERS, type PaperCodes } from './planes.js';

/** A language of numbered items. Items that mean the same have the same name in each. */
export interface ZjDialect {
  language: string;
  magic: string;
  items: Record<number, string>;
  papers: PaperCodes;
  duplex: Record<number, Duplex>;
}

export interface ChunkDialect extends ZjDialect {
  signature: number;
  /** The inks of a colour page that is sent plane by plane. */
  planeOrder: string;
  /** Absent if its driver sends a plane in one piece. */
  maxPieceBytes?: number;
}

const listed = (first: number, names: string) =>
  Object.fromEntries(names.split(', ').map((name, index) => [first + index, name]));

export const ZJSTREAM_DIALECT: ChunkDialect = {
  language: 'ZjStream',
  magic: 'JZJZ',
  signature: 0x5a5a,
  items: {
    ...listed(0, 'page count, collate, duplex, paper, copies, source, media type, planes, x resolution, y resolution'),
    ...listed(10, 'x offset, y offset, raster width, raster height, collate sets, quantity, bits, width, height'),
    ...listed(19, 'interlace, plane, palette, resolution enhancement, toner saving'),
    ...listed(0x65, 'bitmap type, JBIG header, last band, bitmap width, band height, bitmap bits, bitmap stride'),
    ...listed(0x8200, 'cyan dots, magenta dots, yellow dots, black dots'),
    ...listed(0x8204, 'cyan blanks, magenta blanks, yellow blanks, black blanks'),
  },
  papers: WINDOWS_PAPERS,
  duplex: { 1: 'none', 2: 'long-edge', 3: 'short-edge' },
  planeOrder: 'YMCK',
  maxPieceBytes: MAX_PIECE_BYTES,
};

export const SLX_DIALECT: ChunkDialect = {
  language: 'SLX',
  magic: '\xa5SLX',
  signature: 0xa5a5,
  items: {
    ...listed(0, 'page count, collate, duplex'),
    ...listed(0x100, 'paper, copies, source, media type, planes, x resolution, y resolution, x offset, y offset'),
    ...listed(0x109, 'raster width, raster height, custom width, custom height, width, height'),
  },
  papers: { 2: 'A4', 4: 'JISB5', 6: 'Letter', 8: 'Executive', 9: 'Legal', 10: 'Com10', 11: 'DL', 13: 'A5' },
  duplex: { 0: 'none' },
  planeOrder: 'KCMY',
};

export const XQX_DIALECT: ZjDialect = {
  language: 'XQX',
  magic: ',XQX',
  items: {
    0x10000002: 'duplex',
    ...listed(0x20000000, 'media type, paper'),
    ...listed(0x20000005, 'copies, source'),
    ...listed(0x20000008, 'x resolution, y resolution, bits'),
    ...listed(0x2000000d, 'raster width, raster height, width, height, toner saving, pause'),
    0x40000002: 'JBIG header',
    ...listed(0x80000000, 'length of items, end of items'),
  },
  papers: WINDOWS_PAPERS,
  duplex: { 0: 'none' },
};

/** `values` are the job's and the page's items by name. */
export function headerOf({ papers, duplex }: ZjDialect, values: Record<string, number | undefined>): RasterHeader {
  const { width, height, 'x resolution': x, 'y resolution': y, 'raster width': bitsAcross = 0, copies } = values;
  if (!width || !height || !x || !y) throw new Invalid('a page has no size or no resolution');
  return {
    paper: paperNamed(papers[values.paper ?? NaN]),
    dots: { width, height },
    resolution: { x, y },
    bits: values.bits ?? Math.round(bitsAcross / width),
    duplex: duplex[values.duplex ?? NaN],
    copies,
  };
}
