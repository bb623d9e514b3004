import type { ByteReader } from '../../byte-reader.js';
import { PAGE_DATA, type Decoder } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { Undecodable } from '../../model.js';
import { spell, type Commands } from '../../readers/command-table.js';
import type { DotMatrixPrinter } from './printer.js';

export interface Dialect {
  language: string;
  /** Matches the first commands of a job, each byte spelt as in `Commands`. */
  opening: RegExp;
  start(input: ByteReader, job: JobBuilder): { printer: DotMatrixPrinter; step: () => void };
}

const OPENING_BYTES = 48;

export function decoderOf({ language, opening, start }: Dialect): Decoder {
  return {
    language,
    recognises: (head) => opening.test([...head.subarray(0, OPENING_BYTES)].map(spell).join(' ')),
    decode(input, job) {
      const { printer, step } = start(input, job);
      let topOfPage = printer.y;
      while (!input.atEnd && !input.atWrapper()) {
        const { pageBegun, pages } = printer;
        step();
        if (!pageBegun && printer.pageBegun) job.setting(PAGE_DATA);
        if (printer.pages > pages) topOfPage = printer.y;
      }
      if (printer.y !== topOfPage) job.setting('paper feed outside a page', `${(printer.y - topOfPage).toFixed(1)} pt`);
      if (printer.pageBegun) throw new Undecodable('the data ends in the middle of a page');
      const resumed = job.languages.indexOf(language) < job.languages.length - 1;
      if (input.atEnd && printer.pages === 0 && !resumed) throw new Undecodable('the data ends before its first page');
    },
  };
}

export const CARRIAGE_CONTROL: Commands<DotMatrixPrinter> = {
  NUL: ({ input, job, pageBegun }) => {
    const count = 1 + input.skipAll(0);
    // Between the rows of a page, their number follows from the picture.
    if (!pageBegun) job.setting('padding', count);
  },
  CR: (printer) => (printer.x = printer.left),
  LF: (printer) => printer.newLine(),
  FF: (printer) => printer.eject(),
  SP: (printer) => (printer.x += printer.characterWidth),
};
