// The bitmaps of TSPL, the label language that TSC's "TSPL/TSPL2 Programming Manual" specifies. It is read as LPrint
// writes it; Debian has no CUPS driver for it.
import type { Size } from '../../../picture/picture.js';
import type { Decoder } from '../../decoder.js';
import { Undecodable } from '../../model.js';
import { COMMAND_EQUIVALENCES } from '../../readers/command-table.js';
import { lineCommands, lineSetting } from './commands.js';
import { LabelPrinter } from './label-printer.js';

const SETTINGS =
  /^(?:GAP|BLINE|OFFSET|SHIFT|REFERENCE|SPEED|DENSITY|SET [A-Z_]+|SETC|CODEPAGE|LIMITFEED|(?:BACK)?FEED|BACKUP|FORMFEED|HOME|CUT|SOUND|EOJ)\b[ -~]*/;
/** The resolutions of existing print heads. The data does not state its own. */
const DOTS_PER_INCH = [203, 300, 600];
/** Drivers round a label's size to millimetres, and its rows to bytes. */
const MAX_OVERHANG = 1.15;

class TsplPrinter extends LabelPrinter {
  paper?: Size;
  mirrored = false;

  bitmapRows([x = 0, y = 0, rowBytes = 0, rows = 0, mode = 0]: number[]): void {
    const data = this.input.bytes(rowBytes * rows);
    this.job.uses('BITMAP mode', mode);
    const bitmap = this.begin(rows);
    bitmap.drawRows(data, rowBytes, x, y, true);
    // On a blank area, overwriting and XOR draw the same as OR.
    if (mode !== 1 && bitmap.hasOverlap)
      throw new Undecodable(`a bitmap replaces part of another, at byte ${this.input.position}`);
  }

  printLabel(copies: number): void {
    const { paper, bitmap, mirrored } = this;
    if (!paper) throw new Undecodable(`there is no SIZE before the PRINT at byte ${this.input.position}`);
    const needed = (72 * Math.min(bitmap.width / paper.width, bitmap.height / paper.height)) / MAX_OVERHANG;
    const dpi = DOTS_PER_INCH.find((each) => each >= needed) ?? 600;
    const [width, height] = [Math.round((paper.width * dpi) / 72), Math.round((paper.height * dpi) / 72)];
    this.print({ width, height, dpi: { x: dpi, y: dpi }, mirrored }, { paper, copies });
  }
}

export const TSPL: Decoder = {
  language: 'TSPL',
  equivalences: COMMAND_EQUIVALENCES,
  recognises: (head) =>
    /^[\r\n]*(?:[A-Z]{3,}(?: [ -~]*)?\r?\n){0,12}SIZE [\d.]+ ?(?:mm)? ?,/.test(head.toString('latin1', 0, 512)),
  decode: lineCommands(TsplPrinter, [
    [
      /^BITMAP (\d+), ?(\d+), ?([1-9]\d*), ?(\d+), ?([012]),/,
      (printer, values) => printer.bitmapRows(values),
      { isBitmap: true, mayLackLineEnd: true },
    ],
    lineSetting(/^SIZE ([\d.]+) ?mm ?, ?([\d.]+) ?mm/, undefined, sizeIn(72 / 25.4)),
    lineSetting(/^SIZE ([\d.]+) ?, ?([\d.]+)/, undefined, sizeIn(72)),
    // The manual has the directions 0 and 1, and LPrint sends degrees.
    lineSetting(/^DIRECTION \d+(?:, ?([01]))?/, undefined, (printer, [mirror]) => (printer.mirrored = mirror === 1)),
    lineSetting(/^CLS/, undefined, (printer) => printer.clear()),
    lineSetting(/^PRINT ([1-9]\d*)(?:, ?([1-9]\d*))?/, undefined, (printer, [sets = 1, copies]) =>
      printer.printLabel(sets * (copies || 1)),
    ),
    lineSetting(SETTINGS),
  ]),
};

function sizeIn(points: number) {
  return (printer: TsplPrinter, [width = 0, height = 0]: number[]) => {
    printer.paper = { width: width * points, height: height * points };
  };
}
