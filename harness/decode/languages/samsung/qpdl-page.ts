import type { ByteReader } from '../../byte-reader.js';
import { JBIG_EQUIVALENCES, joinPieces, offsetOf, recordPieces, type Piece } from '../../codecs/jbig-pieces.js';
import { JBIG_HEADER_BYTES, jbigSize, type JbigStream } from '../../codecs/jbig.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, Undecodable, type Equivalences } from '../../model.js';
import { BAND_DATA, checkBandSize } from './bitmap.js';
import { BLACK, COMPRESSION, isLittleEndian, oddityOf, readBands, type QpdlBand } from './qpdl-band.js';
import { HEADER_BYTES, parseHeader, type QpdlHeader } from './qpdl-header.js';
import { piecesOf } from './qpdl-jbig.js';
import { checkOrder, isJbigHeader } from './qpdl-order.js';

export const EQUIVALENCES = {
  ...JBIG_EQUIVALENCES,
  data: BAND_DATA,
  bands: {
    name: 'which bands are sent, and how',
    reason:
      'Drivers leave out blank bands, choose 0x0D or 0x0E by the picture, and send JBIG by band or by colour to the ' +
      'same printers. The size and any other compression of the bands are settings.',
  },
} satisfies Equivalences;

export interface JbigImage extends JbigStream {
  colour: number;
  /** In rows. */
  top: number;
}

/** A page whose bands are still compressed. */
export interface QpdlPage extends QpdlHeader {
  bands: QpdlBand[];
  images: JbigImage[];
}

export const RECORD = {
  startPage: 0x00,
  endPage: 0x01,
  endJob: 0x09,
  band: 0x0c,
  jbigStart: 0x13,
  jbigParameters: 0x14,
};
const MAX_SETTINGS = 4096;
/** The packet size of foo2qpdl, and of all PPDs of SpliX. */
const PACKETS = { maxBytes: 2 ** 19 };

/** Reads a page, after the type of its first record. */
export function readPage(input: ByteReader, job: JobBuilder): QpdlPage {
  const page: QpdlPage = { ...parseHeader(input.bytes(HEADER_BYTES)), bands: [], images: [] };
  const { settings } = page;
  const colours = new Map<number, QpdlBand[]>();
  const all: QpdlBand[] = [];
  let jbigHeader: Buffer | undefined;
  let format: string | undefined;

  const addImage = (pieces: Piece[], colour: number, top: number, rules = {}) => {
    const jbig = joinPieces(pieces);
    recordPieces(job, jbig, pieces, rules);
    page.images.push({ jbig, offset: offsetOf(pieces), colour, top });
  };
  const add = (band: QpdlBand) => {
    const { number, compression, colour = BLACK, frame, start, data } = band;
    const earlier = colours.get(colour) ?? [];
    if (number <= (earlier.at(-1)?.number ?? -1)) throw new Invalid(`band ${number} is out of order`, frame[0].start);
    colours.set(colour, [...earlier, band]);
    all.push(band);
    const stated = formatOf(band);
    if (stated.join() !== format) settings.push(...stated);
    format = stated.join();
    if (!isJbigHeader(band)) for (const { start, end } of frame) job.account(EQUIVALENCES.bands, start, end);
    if (compression === COMPRESSION.jbigPage) return;
    // A blank band leaves no dots that would show where it is.
    if (number * band.height * page.dot.dotHeight >= page.sheet.height) job.uses('QPDL band', 'below the paper');
    if (compression === COMPRESSION.jbigBand) {
      if (!jbigHeader) throw new Invalid('a JBIG band comes before its header', frame[0].start);
      return addImage([{ data: jbigHeader }, band], colour, number * band.height);
    }
    const oddity = oddityOf(band);
    if (oddity) job.uses('QPDL band', oddity);
    job.account(EQUIVALENCES.data, start, start + data.length);
    page.bands.push(band);
  };

  for (let type = input.byte(); type !== RECORD.endPage; type = input.byte()) {
    if (settings.length > MAX_SETTINGS) throw new Undecodable('a page has too many records');
    if (type === RECORD.band) readBands(input, page.version, all.at(-1)).forEach(add);
    else if (type === RECORD.jbigStart) settings.push(['record 0x13', input.bytes(14)]);
    else if (type === RECORD.startPage || type === RECORD.endJob)
      throw new Invalid('a page has no end', input.position - 1);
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
    const pieces = piecesOf(bands);
    for (const [index, { start }] of bands.entries())
      if (index > 0) job.account(EQUIVALENCES.pieces, start, pieces[index]?.start);
    settings.push([`JBIG header of colour ${colour}`, (pieces[0] as Piece).data]);
    addImage(pieces, colour, 0, PACKETS);
  }
  checkOrder(all);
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
