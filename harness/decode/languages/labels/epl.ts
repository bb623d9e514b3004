// The graphics of EPL, the label language of Eltron's and Zebra's desktop printers, in line mode (EPL1) and page mode
// (EPL2). It is read as CUPS's rastertolabel writes it.
import type { Decoder } from '../../decoder.js';
import { Invalid } from '../../model.js';
import { COMMAND_EQUIVALENCES, setting } from '../../readers/command-table.js';
import { binaryCommands, lineCommands, lineSetting } from './commands.js';
import { LabelPrinter, roundUp, USUAL_DPI } from './label-printer.js';

/** Line mode. */
export const EPL1: Decoder = {
  language: 'EPL1',
  equivalences: COMMAND_EQUIVALENCES,
  recognises: (head) => /^(?:\x1b[SD]\d+)*\x1bM\d\d\x1bB/.test(head.toString('latin1', 0, 32)),
  decode: binaryCommands(LabelPrinter, {
    'ESC S': numberSetting('speed'),
    'ESC D': numberSetting('density'),
    'ESC M': numberSetting('left margin'),
    'ESC B': setting('begin buffering'),
    'ESC E': setting('end buffering'),
    'ESC g': (printer) => {
      const length = printer.input.bytes(3).toString('latin1');
      if (!/^\d+$/.test(length)) throw new Invalid('a row has no length', printer.commandStart);
      printer.begin().draw(printer.input.bytes(Number(length)), 0, printer.y++);
      printer.account(COMMAND_EQUIVALENCES.rows);
    },
    FF: (printer) => {
      printer.print({ width: printer.bitmap.width || 1, height: printer.y || 1, dpi: USUAL_DPI });
      printer.clear();
    },
  }),
};

class PageModePrinter extends LabelPrinter {
  width = 0;
  length = 0;
}

/** Page mode. */
export const EPL2: Decoder = {
  language: 'EPL2',
  equivalences: COMMAND_EQUIVALENCES,
  recognises: (head) =>
    /^[\r\n]*(?:[A-Zq][A-Z\d,+-]*\r?\n){0,12}N\r?\n(?:[qQSD]\d|O[A-Z]*\r?\n|Z[TB]|R\d|GW\d)/.test(
      head.toString('latin1', 0, 256),
    ),
  decode: lineCommands(PageModePrinter, [
    [
      /^GW(\d+),(\d+),([1-9]\d*),(\d+)(?:\r?\n|,)/,
      (printer, [x = 0, y = 0, rowBytes = 0, rows = 0], text) => {
        printer.job.uses(
          'use of GW',
          `data after ${text.endsWith(',') ? 'a comma' : text.includes('\r') ? 'CR LF' : 'LF'}`,
        );
        printer.begin(rows).drawRows(printer.input.bytes(rowBytes * rows), rowBytes, x, y, true);
      },
      { isBitmap: true },
    ],
    lineSetting(/^N/, 'clear', (printer) => printer.clear()),
    lineSetting(/^q(\d+)/, 'label width', (printer, [width = 0]) => (printer.width = width)),
    lineSetting(/^Q(\d+),B?[\d,+-]+/, 'label length', (printer, [length = 0]) => (printer.length = length)),
    lineSetting(/^P([1-9]\d*)(?:,([1-9]\d*))?/, 'print', (printer, [sets = 1, copies]) => {
      const { width, length, bitmap } = printer;
      const size = { width: width || roundUp(bitmap.width, 8), height: length || roundUp(bitmap.height, 1024) };
      printer.print({ ...size, dpi: USUAL_DPI }, { copies: sets * (copies || 1) });
    }),
    lineSetting(/^S\d+/, 'speed'),
    lineSetting(/^D\d+/, 'density'),
    lineSetting(/^O[A-Za-z\d,]*/, 'hardware options'),
    lineSetting(/^R\d+,\d+/, 'reference point'),
    lineSetting(/^Z[TB]/, 'print direction'),
    lineSetting(/^J[BCF]/, 'backup'),
    lineSetting(/^I\d,\w+,\d+/, 'character set'),
    lineSetting(/^f\d+/, 'cut position'),
    lineSetting(/^C/, 'cut'),
  ]),
};

function numberSetting(meaning: string) {
  return ({ input, job }: LabelPrinter, key: string) => {
    const digits = /^\d*/.exec(input.peek(8).toString('latin1'))?.[0] ?? '';
    input.position += digits.length;
    job.setting(`${key} (${meaning})`, digits);
  };
}
