// Samsung's QPDL, also called SPL2 and SPL-C: bands of compressed dots. It has no public specification, and is read as
// SpliX and foo2qpdl write it.
import type { Ink, RowPosition } from '../../../picture/picture.js';
import { INKS, Sheet } from '../../../picture/sheet.js';
import type { ByteReader } from '../../byte-reader.js';
import { decodeJbig } from '../../codecs/jbig.js';
import { drawNetpbm } from '../../codecs/netpbm.js';
import type { Decoder } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { LIMITS, Undecodable } from '../../model.js';
import { drawBitmap } from './bitmap.js';
import { BLACK, unpackBand } from './qpdl-band.js';
import { readPage, type QpdlPage } from './qpdl-page.js';

const [START_PAGE, END_JOB] = [0x00, 0x09];
/** In points. Bands start at the corner of the printable area, which the data does not state. */
const MARGIN = 12;
const COLOURS = [INKS.cyan, INKS.magenta, INKS.yellow, INKS.black];

export const QPDL: Decoder = {
  language: 'QPDL',
  recognises: (_head, entered) => entered === 'QPDL',
  async decode(input, job, context) {
    // All pages are read first, so that one container decodes the JBIG of the whole job.
    const pages = readPages(input);
    const images = pages.flatMap((page, index) => page.images.map((image) => ({ ...image, page, index })));
    let ended = 0;
    let sheet: Sheet | undefined;
    const endPagesBefore = (index: number) => {
      for (; ended < index; sheet = undefined) endPage(pages[ended++] as QpdlPage, job, sheet);
    };
    const streams = images.map(({ stream }) => stream);
    await decodeJbig(context, streams, (bitmap, at) => {
      const { page, index, top, colour } = images[at] as (typeof images)[number];
      endPagesBefore(index);
      drawNetpbm((sheet ??= job.sheet(page.sheet)), bitmap, placeOf(page, top), inkOf(colour));
    });
    endPagesBefore(pages.length);
    job.setting('QPDL end of job');
  },
};

function readPages(input: ByteReader): QpdlPage[] {
  const pages: QpdlPage[] = [];
  for (let type = input.byte(); type !== END_JOB; type = input.byte()) {
    if (type !== START_PAGE) throw new Undecodable(`there is no page header at byte ${input.position - 1}`);
    if (pages.push(readPage(input)) > LIMITS.pages) throw new Undecodable(`it has more than ${LIMITS.pages} pages`);
  }
  return pages;
}

function endPage(page: QpdlPage, job: JobBuilder, sheet = job.sheet(page.sheet)): void {
  for (const band of page.bands)
    drawBitmap(sheet, unpackBand(band), band.height, placeOf(page, band.number * band.height), inkOf(band.colour));
  for (const [name, value] of page.settings) job.setting(`QPDL ${name}`, value);
  job.page({ ...page.page, picture: sheet.finish() });
}

function placeOf({ dot }: QpdlPage, row: number): RowPosition {
  return { x: MARGIN, y: MARGIN + row * dot.dotHeight, ...dot };
}

function inkOf(colour = BLACK): Ink {
  return COLOURS[colour - 1] as Ink;
}
