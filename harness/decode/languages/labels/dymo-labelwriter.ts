// The language of DYMO's LabelWriters before the 550: escape sequences and rows of dots. It is read as DYMO's
// raster2dymolw, CUPS's rastertolabel and LPrint write it.
import type { Decoder } from '../../decoder.js';
import { Invalid } from '../../model.js';
import { basic, COMMAND_EQUIVALENCES, setting, type Command } from '../../readers/command-table.js';
import { binaryCommands } from './commands.js';
import { LabelPrinter, roundUp } from './label-printer.js';

const ESC = 0x1b;
/** In dots, for all but the widest models. */
const HEAD_WIDTH = 672;
/** A label length from here up selects continuous paper. */
const CONTINUOUS = 0x8000;

class LabelWriter extends LabelPrinter {
  tab = 0;
  rowBytes = HEAD_WIDTH / 8;
  length = 0;
  /** Barcode mode feeds in half steps. */
  halfSteps = false;
  statedDpi?: { x: number; y: number };
  /** A short form feed has ended the label, and a form feed would only move it to the tear bar. */
  isEnded = false;
  private readonly runs = new Uint8Array(256);

  drawRow(row: Uint8Array): void {
    this.begin().draw(row, this.tab * 8, this.y++);
    this.isEnded = false;
  }

  /** Each byte is a run of 1 to 128 dots, black if its high bit is set. */
  readRuns(): Uint8Array {
    const row = this.runs.subarray(0, this.rowBytes).fill(0);
    for (let dot = 0; dot < row.length * 8;) {
      const code = this.input.byte();
      const end = dot + (code & 127) + 1;
      if (end > row.length * 8) throw new Invalid('a run passes the end of its row');
      if (code > 127) for (; dot < end; dot++) (row[dot >> 3] as number) |= 128 >> (dot & 7);
      dot = end;
    }
    return row;
  }

  printLabel(): void {
    const { statedDpi, bitmap, length } = this;
    const dpi = statedDpi ?? { x: 300, y: this.halfSteps ? 600 : 300 };
    const height = length < CONTINUOUS && length >= Math.max(1, this.y) ? length : roundUp(this.y, 1024);
    const format = {
      width: roundUp(bitmap.width, HEAD_WIDTH),
      height,
      dpi,
      length: height === length ? length : this.y,
    };
    this.print(format, statedDpi && { resolution: statedDpi });
    this.clear();
  }
}

export const DYMO_LABELWRITER: Decoder = {
  language: 'DYMO LabelWriter',
  equivalences: COMMAND_EQUIVALENCES,
  recognises: (head) => /^\x1b{64,}[@AQLqyz]/.test(head.toString('latin1', 0, 1024)),
  decode: binaryCommands(LabelWriter, {
    // Drivers send more ESCs than a row has bytes, to end whatever row an earlier job left open.
    'ESC ESC': ({ input, job }) => {
      const count = 2 + input.skipAll(ESC);
      if (!input.atEnd) input.position--;
      job.setting('ESC (resynchronise)', count - 1);
    },
    'ESC @': setting('reset', 0, (printer) => ([printer.tab, printer.rowBytes] = [0, HEAD_WIDTH / 8])),
    'ESC A': setting('status request'),
    'ESC Q': setting('line tab', 2),
    'ESC q': setting('roll', 1),
    'ESC L': setting('label length', 2, (printer, data) => {
      [printer.length, printer.isEnded] = [data.readUInt16BE(), false];
    }),
    'ESC c': setting('light density'),
    'ESC d': setting('medium density'),
    'ESC e': setting('normal density'),
    'ESC g': setting('dark density'),
    'ESC h': setting('text mode', 0, (printer) => (printer.halfSteps = false)),
    'ESC i': setting('barcode and graphics mode', 0, (printer) => (printer.halfSteps = true)),
    'ESC y': resolution(203),
    'ESC z': resolution(136),
    ...basic<LabelWriter>(COMMAND_EQUIVALENCES.moves, {
      'ESC f': (printer) => {
        if (printer.input.byte() !== 1) throw new Invalid('ESC f is not followed by 1', printer.commandStart);
        printer.feed(printer.input.byte());
      },
    }),
    ...basic<LabelWriter>(COMMAND_EQUIVALENCES.rows, {
      'ESC B': (printer) => (printer.tab = printer.input.byte()),
      'ESC D': (printer) => (printer.rowBytes = printer.input.byte()),
      SYN: (printer) => printer.drawRow(printer.input.bytes(printer.rowBytes)),
      ETB: (printer) => printer.drawRow(printer.readRuns()),
    }),
    'ESC G': setting('short form feed', 0, (printer) => {
      printer.printLabel();
      printer.isEnded = true;
    }),
    'ESC E': setting('form feed', 0, (printer) => {
      if (!printer.isEnded) printer.printLabel();
      printer.isEnded = false;
    }),
  }),
};

function resolution(x: number): Command<LabelWriter> {
  return setting(`${x} dpi`, 0, (printer) => (printer.statedDpi = { x, y: 203 }));
}
