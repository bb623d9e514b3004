// The graphics of CPCL, the label language of Zebra's mobile printers. It is read as CUPS's rastertolabel and LPrint
// write it.
import type { Decoder } from '../../decoder.js';
import { Invalid } from '../../model.js';
import { COMMAND_EQUIVALENCES } from '../../readers/command-table.js';
import { lineCommands, lineSetting } from './commands.js';
import { LabelPrinter, roundUp } from './label-printer.js';

const START = /^! (\d+) (\d+) (\d+) (\d+) (\d+)/;

class CpclPrinter extends LabelPrinter {
  width = 0;
  private started?: { offset: number; dpi: { x: number; y: number }; height: number; copies: number };

  get label() {
    if (!this.started) throw new Invalid('no label has been started', this.commandStart);
    return this.started;
  }

  startLabel([offset = 0, x = 0, y = 0, height = 0, copies = 0]: number[]): void {
    this.expectEnded();
    this.clear();
    this.started = { offset, dpi: { x, y }, height, copies };
  }

  printLabel(): void {
    const { dpi, height, copies } = this.label;
    this.print({ width: this.width || roundUp(this.bitmap.width, 8), height, dpi }, { resolution: dpi, copies });
    this.started = undefined;
  }

  expectEnded(): void {
    if (this.started) throw new Invalid('a label has no PRINT');
  }
}

export const CPCL: Decoder = {
  language: 'CPCL',
  equivalences: COMMAND_EQUIVALENCES,
  recognises: (head) => START.test(head.toString('latin1', 0, 64)),
  decode: lineCommands(
    CpclPrinter,
    [
      [
        /^(?:CG|COMPRESSED-GRAPHICS) ([1-9]\d*) (\d+) (\d+) (\d+) /,
        (printer, [rowBytes = 0, rows = 0, x = 0, y = 0]) =>
          printer.begin(rows).drawRows(printer.input.bytes(rowBytes * rows), rowBytes, printer.label.offset + x, y),
        { isBitmap: true },
      ],
      // LPrint sends these two of TSPL's commands before its rows, and no data with the second.
      lineSetting(/^CLS/),
      [/^BITMAP (?:\d+,){5}/, ({ job }, _, text) => job.setting('BITMAP', text.slice(7)), { mayLackLineEnd: true }],
      lineSetting(START, 'start of label', (printer, values) => printer.startLabel(values)),
      lineSetting(/^(?:PAGE-WIDTH|PW) (\d+)/, undefined, (printer, [width = 0]) => (printer.width = width)),
      lineSetting(/^PRINT/, undefined, (printer) => printer.printLabel()),
      lineSetting(
        /^(?:PAGE-HEIGHT|PRESENT-AT|ON-OUT-OF-PAPER|ON-FEED|(?:PARTIAL-)?CUT(?:-AT)?|TONE|CONTRAST|SPEED|FORM|JOURNAL|(?:BAR|GAP)-SENSE|(?:PRE|POST)FEED|(?:NO-)?PACE|BEEP)\b[ -~]*/,
      ),
    ],
    (printer) => printer.expectEnded(),
  ),
};
