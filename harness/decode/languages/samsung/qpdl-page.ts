import type { ByteReader } from '../../byte-reader.js';
import { JBIG_HEADER_BYTES, jbigSize } from '../../codecs/jbig.js';
import { Undecodable } from '../../model.js';
import { checkBandSize } from './bitmap.js';
import { BLACK, COMPRESSION, isLittleEndian, readBands, type QpdlBand } from './qpdl-band.js';
import { HEADER_BYTES, parseHeader, type QpdlHeader } from './qpdl-header.js';
import { joinPackets } from './qpdl-jbig.js';

export interface JbigImage {
  stream: Buffer;
  colour: number;
  /** In rows. */
  top: number;
}

/** A page whose bands are still compressed. */
export interface QpdlPage extends QpdlHeader {
  bands: QpdlBand[];
  images: JbigImage[];
}

const RECORD = { endPage: 0x01, band: 0x0c, jbigStart: 0x13, jbigParameters: 0x14 };
const MAX_SETTINGS = 4096;

/** Reads a page, after the type of its first record. */
export function readPage(input: ByteReader): QpdlPage {
  const page: QpdlPage = { ...parseHeader(input.bytes(HEADER_BYTES)), bands: [], images: [] };
  const { settings } = page;
  const colours = new Map<number, QpdlBand[]>();
  let jbigHeader: Buffer | undefined;
  let format: string | undefined;

  const add = (band: QpdlBand) => {
    const colour = band.colour ?? BLACK;
    const earlier = colours.get(colour) ?? [];
    if (band.number <= (earlier.at(-1)?.number ?? -1)) throw new Undecodable(`band ${band.number} is out of order`);
    colours.set(colour, [...earlier, band]);
    const stated = formatOf(band);
    if (stated.join() !== format) settings.push(...stated);
    format = stated.join();
    if (band.compression === COMPRESSION.jbigBand) {
      if (!jbigHeader) throw new Undecodable('a JBIG band comes before its header');
      page.images.push({ stream: Buffer.concat([jbigHeader, band.data]), colour, top: band.number * band.height });
    } else if (band.compression !== COMPRESSION.jbigPage) page.bands.push(band);
  };

  for (let type = input.byte(); type !== RECORD.endPage; type = input.byte()) {
    if (settings.length > MAX_SETTINGS) throw new Undecodable('a page has too many records');
    if (type === RECORD.band) readBands(input, page.version).forEach(add);
    else if (type === RECORD.jbigStart) settings.push(['record 0x13', input.bytes(14)]);
    else if (type !== RECORD.jbigParameters)
      throw new Undecodable(`the record 0x${type.toString(16)} before byte ${input.position} is not decoded`);
    else if (input.peekByte() === 0x10) settings.push(['record 0x14', input.bytes(7)]);
    else {
      jbigHeader = input.bytes(JBIG_HEADER_BYTES);
      checkBandSize(jbigSize(jbigHeader));
      settings.push(['JBIG header', jbigHeader], ['record 0x14', input.bytes(4)]);
    }
  }
  for (const [colour, bands] of colours) {
    if (!bands.some(({ compression }) => compression === COMPRESSION.jbigPage)) continue;
    const stream = joinPackets(bands);
    settings.push([`JBIG header of colour ${colour}`, stream.subarray(0, JBIG_HEADER_BYTES)]);
    page.images.push({ stream, colour, top: 0 });
  }
  settings.push(['end of page', input.bytes(2).readUInt16BE()]);
  return page;
}

/**
 * What a printer requires of every band. Some print garbage in the margin unless the width is the one they expect.
 */
function formatOf({ width, height, colour, compression, data }: QpdlBand): [string, string | number][] {
  // SpliX chooses between these two for each band, by its picture.
  const isByPicture = compression === COMPRESSION.blackRuns || compression === COMPRESSION.runLength;
  const order = compression === COMPRESSION.matches && isLittleEndian(data) ? ', little-endian' : '';
  return [
    ['band width', width],
    ['band height', height],
    ['band compression', isByPicture ? '0x0D or 0x0E' : `0x${compression.toString(16)}${order}`],
    ['bands name their colour', colour ? 'yes' : 'no'],
  ];
}
