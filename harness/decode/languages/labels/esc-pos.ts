// The raster commands of ESC/POS, the receipt language that Epson's "ESC/POS Command Reference" specifies. Debian has
// no CUPS driver for it. A page is what lies between two cuts.
import type { Decoder } from '../../decoder.js';
import { Invalid, Undecodable } from '../../model.js';
import { basic, COMMAND_EQUIVALENCES, counted, extended, setting, type Command } from '../../readers/command-table.js';
import { binaryCommands, padding } from './commands.js';
import { JUSTIFIED, LINE_SPACING, ReceiptPrinter } from './receipt-printer.js';

/** Commands that may come first, and that mean something in ESC/P too. */
const PRELUDE = String.raw`^(?:[\0\r\n]|\x1b[@2v]|\x1b[3JadtR=].|\x1b\$..|\x1bp[\0\x0101]..|\x1bc[0-5].){0,200}`;
/** ESC/P has no command that starts with GS. */
const OPENING = new RegExp(String.raw`${PRELUDE}\x1d(?:v0|[(8]L|\([EK]|[PLW]..[\x1b\x1d]|V[\0\x0101AB])`, 's');
/** A job of bit images starts the same in ESC/P, so it is told by its end. */
const BIT_IMAGE_OPENING = new RegExp(
  String.raw`(?=^\0*(?:\x1b@\0*)+(?:\x1b[23Jt$*]|[\r\n]))${PRELUDE}\x1b\*[\0\x01 !]`,
  's',
);
/** A cut, a drawer pulse or a feed by lines. A page of ESC/P ends with a form feed. */
const CLOSING = /\n(?:\x1b[2@]|\x1b[3J].|\n)*(?:\x1dV(?:[\0\x0101]|[AB].)|\x1b[im]|\x1bp...|\x1bd.)+(?:\x1b@)?$/s;

const cut: Command<ReceiptPrinter> = setting('cut', 0, (printer) => printer.endReceipt());

const decodeReceipts = binaryCommands(
  ReceiptPrinter,
  {
    NUL: padding,
    ...basic<ReceiptPrinter>(COMMAND_EQUIVALENCES.moves, {
      CR: ({ job }) => job.uses('CR'),
      'ESC 2': (printer) => (printer.lineSpacing = LINE_SPACING),
      'ESC 3': (printer) => (printer.lineSpacing = printer.input.byte()),
      'ESC $': (printer) => (printer.x = printer.word()),
    }),
    // Models differ in their unit of feed and in their line spacing, so one kind of feed cannot replace another.
    ...extended<ReceiptPrinter>(COMMAND_EQUIVALENCES.moves, {
      LF: (printer) => printer.printLine(printer.lineSpacing),
      'ESC J': (printer) => printer.printLine(printer.input.byte()),
      'ESC d': (printer) => printer.printLine(printer.input.byte() * printer.lineSpacing),
    }),
    ...basic<ReceiptPrinter>(COMMAND_EQUIVALENCES.rows, {
      'ESC *': (printer) => printer.bitImage(),
      'GS v 0': (printer) => printer.raster(),
      'GS ( L': (printer, key) => printer.graphics(key, counted(printer)),
      'GS 8 L': (printer, key) => printer.graphics(key, printer.input.bytes(printer.input.bytes(4).readUInt32LE())),
    }),
    'GS L': setting('left margin', 2, (printer, data) => printer.setLayout({ left: data.readUInt16LE() })),
    'GS W': setting('print width', 2, (printer, data) => printer.setLayout({ width: data.readUInt16LE() })),
    'ESC a': setting('justification', 1, (printer, [mode = 0]) => {
      if (mode % 48 > 2 || mode > 50) throw new Invalid(`there is no justification ${mode}`, printer.commandStart);
      printer.setLayout({ spaceOnLeft: (mode % 48) / 2 });
    }),
    'ESC @': setting('initialise', 0, (printer) => printer.initialise()),
    'ESC i': cut,
    'ESC m': cut,
    'GS V': (printer, key) => {
      const { input } = printer;
      // The forms from 65 up feed the paper first.
      printer.job.setting(`${key} (cut)`, input.bytes((input.peekByte() ?? 0) < 65 ? 1 : 2));
      printer.endReceipt();
    },
    'ESC =': setting('select device', 1, (_, data) => {
      if (!(data.readUInt8() & 1)) throw new Undecodable('ESC = turns the printer off');
    }),
    'ESC p': setting('drawer pulse', 3),
    'DLE DC4 SOH': setting('drawer pulse', 2),
    'DLE EOT': setting('status request', 1),
    'ESC v': setting('status request'),
    'ESC c': setting('paper, sensors and buttons', 2),
    'ESC t': setting('code page', 1),
    'ESC R': setting('character set', 1),
    'ESC B': setting('buzzer', 2),
    'ESC ( A': setting('buzzer', 'counted'),
    'GS ( E': setting('user setup', 'counted'),
    'GS ( K': setting('print control', 'counted'),
    'GS P': setting('motion units', 2),
    'GS a': setting('automatic status', 1),
    'GS r': setting('status request', 1),
  },
  (printer) => printer.endReceipt(),
);

export const ESC_POS: Decoder = {
  language: 'ESC/POS',
  equivalences: COMMAND_EQUIVALENCES,
  resizedSinceFormat1: JUSTIFIED,
  recognises(head, entered, tail) {
    const text = head.toString('latin1');
    const isReceipt = OPENING.test(text) || (BIT_IMAGE_OPENING.test(text) && CLOSING.test(tail.toString('latin1')));
    return entered === undefined && isReceipt;
  },
  decode: decodeReceipts,
};
