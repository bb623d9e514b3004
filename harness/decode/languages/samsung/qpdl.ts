// Samsung's QPDL, also called SPL2 and SPL-C: bands of compressed dots. It has no public specification, and is read as
// SpliX and foo2qpdl write it.
import type { Ink, RowPosition } from '../../../picture/picture.js';
import { INKS, Sheet } from '../../../picture/sheet.js';
import type { ByteReader } from '../../byte-reader.js';
import { decodeJbig } from '../../codecs/jbig.js';
import { drawNetpbm } from '../../codecs/netpbm.js';
import type { Decoder } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, LIMITS, Undecodable } from '../../model.js';
import { drawBitmap } from './bitmap.js';
import { BLACK, unpackBand, type QpdlBand } from './qpdl-band.js';
import { EQUIVALENCES, readPage, RECORD, type QpdlPage } from './qpdl-page.js';

/** In points. Bands start at the corner of the printable area, which the data does not state. */
const MARGIN = 12;
const COLOURS = [INKS.cyan, INKS.magenta, INKS.yellow, INKS.black];

export const QPDL: Decoder = {
  language: 'QPDL',
  equivalences: EQUIVALENCES,
  unknownToFormat1: /^(QPDL band|JBIG piece|JBIG marker)$/,
  recognises: (_head, entered) => entered === 'QPDL',
  async decode(input, job, context) {
    // All pages are read first, so that one container decodes the JBIG of the whole job.
    const pages = readPages(input, job);
    const images = pages.flatMap((page, index) => page.images.map((image) => ({ ...image, page, index })));
    let ended = 0;
    let sheet: Sheet | undefined;
    const endPagesBefore = (index: number) => {
      for (; ended < index; sheet = undefined) endPage(pages[ended++] as QpdlPage, job, sheet);
    };
    await decodeJbig(context, images, (bitmap, at) => {
      const { page, index, top, colour } = images[at] as (typeof images)[number];
      endPagesBefore(index);
      drawNetpbm((sheet ??= job.sheet(page.sheet)), bitmap, placeOf(page, top), inkOf(colour));
    });
    endPagesBefore(pages.length);
    job.setting('QPDL end of job');
  },
};

function readPages(input: ByteReader, job: JobBuilder): QpdlPage[] {
  const pages: QpdlPage[] = [];
  for (let type = input.byte(); type !== RECORD.endJob; type = input.byte()) {
    if (type !== RECORD.startPage && Object.values(RECORD).includes(type))
      throw new Invalid('a page has no header', input.position - 1);
    if (type !== RECORD.startPage) throw new Undecodable(`the record at byte ${input.position - 1} is not decoded`);
    if (pages.push(readPage(input, job)) > LIMITS.pages)
      throw new Undecodable(`it has more than ${LIMITS.pages} pages`);
  }
  return pages;
}

function endPage(page: QpdlPage, job: JobBuilder, sheet = job.sheet(page.sheet)): void {
  for (const band of page.bands)
    drawBitmap(sheet, rowsOf(band), band.height, placeOf(page, band.number * band.height), inkOf(band.colour));
  for (const [name, value] of page.settings) job.setting(`QPDL ${name}`, value);
  job.page({ ...page.page, picture: sheet.finish() });
}

/** The reader is past the band by now, so a fault needs its place. */
function rowsOf(band: QpdlBand): Buffer {
  try {
    return unpackBand(band);
  } catch (error) {
    throw error instanceof Invalid ? new Invalid(error.message, band.start) : error;
  }
}

function placeOf({ dot }: QpdlPage, row: number): RowPosition {
  return { x: MARGIN, y: MARGIN + row * dot.dotHeight, ...dot };
}

function inkOf(colour = BLACK): Ink {
  return COLOURS[colour - 1] as Ink;
}
