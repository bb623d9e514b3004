// PDF, as ISO 32000 specifies it. pdf-lib reads its structure, and Ghostscript draws its pages.
import { pictureDpi } from '../../../picture/sheet.js';
import type { Decoder } from '../../decoder.js';
import { Invalid, Undecodable, type Equivalences } from '../../model.js';
import { draw } from './draw.js';
import { readControlD } from './extent.js';

const EQUIVALENCES = {
  streams: {
    name: 'the streams of pages, fonts or images',
    reason: 'They are checked and drawn, and what they need of a printer is a setting.',
  },
  objects: {
    name: 'the objects or their layout',
    reason:
      'A printer finds objects by offsets, which are verified. What it acts on in them is drawn, or is a setting.',
  },
} satisfies Equivalences;

/** Ghostscript's other errors may come from its own limits. */
const DATA_ERROR = /^Error: \/(syntaxerror|typecheck|rangecheck|stackunderflow|undefined|nocurrentpoint|ioerror) in /m;

export const PDF: Decoder = {
  language: 'PDF',
  equivalences: EQUIVALENCES,
  unknownToFormat1: /^PDF (uses |(Catalog|Pages?) entry |cross-reference form|ExtGState (?!(OP|op|HT)$))/,
  recognises: (head) => /^\s*%PDF-\d/.test(head.toString('latin1', 0, 64)),

  async decode(input, job, context) {
    // pdf-lib takes long to load.
    const [{ PdfFile }, { readStructure }, { readStreams, recordFeatures }] = await Promise.all([
      import('./pdf-file.js'),
      import('./pdf-structure.js'),
      import('./pdf-features.js'),
    ]);
    const file = await PdfFile.read(input);
    const { pages, header } = readStructure(file, job, (dictionary) => recordFeatures(dictionary, job));
    readStreams(file, job);
    let accounted = file.range.start;
    for (const { start, end } of file.streams.map((each) => file.rangeOf(each)).sort((a, b) => a.start - b.start)) {
      job.account(EQUIVALENCES.objects, accounted, start);
      job.account(EQUIVALENCES.streams, start, (accounted = end));
    }
    job.account(EQUIVALENCES.objects, accounted, file.range.end);

    const dpis = pages.map(({ paper }) => pictureDpi(paper.width, paper.height, context.dpi));
    const dpi = Math.min(pictureDpi(1, 1, context.dpi), ...new Set(dpis));
    let drawn = 0;
    for await (const part of draw(context, [`-r${dpi}`, '-dPDFSTOPONERROR', 'job.pdf'], { 'job.pdf': [file.bytes] })) {
      if (typeof part === 'string') {
        const error = DATA_ERROR.exec(part)?.[1];
        if (error) throw new Invalid(`page ${drawn + 1} stops with ${error}`);
        continue;
      }
      const page = pages[drawn++];
      for (const [name, value] of page?.settings ?? []) job.setting(name, value);
      job.page({ ...header, paper: page?.paper, picture: { ...part, dpi, spill: 0 } });
    }
    if (drawn !== pages.length) throw new Undecodable(`Ghostscript draws ${drawn} of its ${pages.length} pages`);
    readControlD(input, job);
  },
};
