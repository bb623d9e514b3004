import type { ByteReader } from '../../byte-reader.js';
import { PAGE_DATA, type Decoder } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, Undecodable, type Equivalences } from '../../model.js';
import { basic, COMMAND_EQUIVALENCES, NEW_SETTINGS, spell, type Commands } from '../../readers/command-table.js';
import type { DotMatrixPrinter } from './printer.js';

export interface Dialect {
  language: string;
  /** Matches the first commands of a job, each byte spelt as in `Commands`. */
  opening: RegExp;
  start(input: ByteReader, job: JobBuilder): { printer: DotMatrixPrinter; step: () => void };
}

const OPENING_BYTES = 48;
/** In points. */
const ROUNDING = 1e-6;

export const EQUIVALENCES = {
  ...COMMAND_EQUIVALENCES,
  inks: { name: 'when inks are selected', reason: 'Each dot has the same ink.' },
  padding: { name: 'NULs within a page', reason: 'A printer skips them, and their number follows from the picture.' },
} satisfies Equivalences;

export function decoderOf({ language, opening, start }: Dialect): Decoder {
  return {
    language,
    equivalences: EQUIVALENCES,
    unknownToFormat1: NEW_SETTINGS,
    recognises: (head) => opening.test([...head.subarray(0, OPENING_BYTES)].map(spell).join(' ')),
    decode(input, job) {
      const { printer, step } = start(input, job);
      let topOfPage = printer.y;
      while (!input.atEnd && !input.atWrapper()) {
        const { pageBegun, pages, y } = printer;
        step();
        if (!pageBegun && printer.pageBegun) job.setting(PAGE_DATA);
        if (printer.pages > pages) topOfPage = printer.y;
        // Many models cannot move the paper back, or only a little.
        else if (printer.y < y - ROUNDING) job.uses('use of reverse feed');
      }
      if (printer.tallestBlock > 0) job.uses('tallest block', `${printer.tallestBlock} rows`);
      if (printer.y !== topOfPage) job.setting('paper feed outside a page', `${(printer.y - topOfPage).toFixed(1)} pt`);
      if (printer.pageBegun)
        throw new (input.atEnd && printer.isCutShort ? Invalid : Undecodable)('the data ends in the middle of a page');
      const resumed = job.languages.indexOf(language) < job.languages.length - 1;
      if (input.atEnd && printer.pages === 0 && !resumed) throw new Undecodable('the data ends before its first page');
    },
  };
}

export const CARRIAGE_CONTROL: Commands<DotMatrixPrinter> = {
  NUL: (printer) => {
    const count = 1 + printer.input.skipAll(0);
    if (printer.pageBegun) printer.account(EQUIVALENCES.padding);
    else printer.job.setting('padding', count);
  },
  FF: (printer) => printer.eject(),
  ...basic<DotMatrixPrinter>(EQUIVALENCES.moves, {
    CR: (printer) => (printer.x = printer.left),
    LF: (printer) => printer.feedLines(1),
    SP: (printer) => (printer.x += printer.characterWidth),
  }),
};
