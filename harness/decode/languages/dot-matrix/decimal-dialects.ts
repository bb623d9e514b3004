// The bit images of C.Itoh's 8510, NEC's PC-PR and Star's JJ-100. They are read as Ghostscript's appledmp, pr201 and
// jj100 devices write them.
import { Invalid, Undecodable } from '../../model.js';
import { basic, extended, interpreter, setting, type Command, type Commands } from '../../readers/command-table.js';
import { CARRIAGE_CONTROL, EQUIVALENCES, type Dialect } from './dialect.js';
import { DotMatrixPrinter } from './printer.js';

/** C.Itoh's 8510 and its successors write numbers in decimal digits, and have the top pin in the low bit. */
class DecimalPrinter extends DotMatrixPrinter {
  dpi = 160;
  direction = 1;

  digits(count: number): number {
    const text = this.input.bytes(count).toString('latin1');
    if (!/^ *\d+$/.test(text)) throw new Invalid('a command lacks its number', this.commandStart);
    return Number(text);
  }

  parameters(): string {
    const length = this.input.peek(32).indexOf('.');
    if (length < 0) throw new Invalid('a command has no end', this.commandStart);
    return this.input.bytes(length + 1).toString('latin1', 0, length);
  }

  image(columns: number, depth: number, dpiDown: number): void {
    this.columns(this.input.bytes(columns * depth), depth, { x: this.dpi, y: dpiDown }, 'low');
  }

  repeat(columns: number, depth: number, dpiDown: number): void {
    this.columns(Buffer.alloc(columns * depth, this.input.bytes(depth)), depth, { x: this.dpi, y: dpiDown }, 'low');
  }

  override newLine(lines = 1): void {
    super.newLine(lines * this.direction);
  }

  override eject(): void {
    if (this.direction < 0) this.job.uses('use of reverse feed', 'beyond the end of a page');
    super.eject();
  }
}

const pitch = (name: string, dpi: number): Command<DecimalPrinter> => setting(name, 0, (p) => (p.dpi = dpi));

const moves = (commands: Commands<DecimalPrinter>) => basic(EQUIVALENCES.moves, commands);
const images = (commands: Commands<DecimalPrinter>) => extended(EQUIVALENCES.rows, commands);

const SHARED: Commands<DecimalPrinter> = {
  ...CARRIAGE_CONTROL,
  ...moves({
    'ESC A': (p) => (p.lineSpacing = 12),
    'ESC B': (p) => (p.lineSpacing = 9),
    'ESC F': (p) => (p.x = (p.digits(4) * 72) / p.dpi),
    'ESC f': (p) => (p.direction = 1),
    'ESC r': (p) => (p.direction = -1),
  }),
  'ESC >': setting('unidirectional'),
  'ESC <': setting('bidirectional'),
  'ESC P': pitch('proportional', 160),
};

const NEC: Commands<DecimalPrinter> = {
  ...SHARED,
  ...moves({
    US: (p) => {
      const lines = p.input.byte() - 16;
      if (lines < 0) throw new Undecodable('a vertical tab cannot be drawn');
      p.feedLines(lines);
    },
    'ESC T': (p) => (p.lineSpacing = (p.digits(2) * 72) / 120),
  }),
  ...images({
    'FS b': (p) => {
      const [, pins, columns] = /^P,(24|32|40|48),(\d{1,4})$/.exec(p.parameters()) ?? [];
      if (!pins) throw new Undecodable(`the bit image before byte ${p.input.position} is not known`);
      p.job.uses('use of FS b', `${pins} pins`);
      p.image(Number(columns), Number(pins) / 8, p.dpi);
    },
  }),
};

export const PC_PR: Dialect = {
  language: 'NEC PC-PR',
  opening: /^ESC c [l1] ESC P /,
  start: interpreter(DecimalPrinter, {
    ...NEC,
    'ESC c': setting('reset', 1),
    ...images({ 'ESC J': (p) => p.image(p.digits(4), 3, p.dpi) }),
    'FS d': (p) => {
      p.dpi = Number(p.parameters());
      p.job.setting('FS d (resolution)', p.dpi);
    },
  }),
};

/** It prints NEC's bit images at 360 dpi, and moves in steps of two dots. */
export const STAR_JJ: Dialect = {
  language: 'Star JJ-100',
  opening: /^ESC P ESC G ESC T \d \d /,
  start: interpreter(DecimalPrinter, {
    ...NEC,
    'ESC P': pitch('proportional', 360),
    'ESC G': setting('unknown'),
    ...moves({ 'ESC F': (p) => (p.x = (p.digits(4) * 72) / 180) }),
  }),
};

export const C_ITOH: Dialect = {
  language: 'C.Itoh 8510',
  opening: /^(?:ESC m 2 ESC P|CR LF ESC [<>]) ESC T \d \d /,
  start: interpreter(DecimalPrinter, {
    ...SHARED,
    // The 8510's driver feeds to the foot of the page and resets, and sends no form feed.
    'ESC c': setting('reset', 1, (p) => {
      p.job.uses('use of ESC c', `after a feed of ${Math.round(p.y)} pt`);
      p.eject();
    }),
    'ESC m': setting('print direction', 1),
    'ESC E': pitch('elite', 96),
    'ESC N': pitch('pica', 80),
    'ESC q': pitch('condensed', 120),
    'ESC a': setting('quality', 1),
    ...moves({
      US: (p) => {
        const code = p.input.byte();
        // The 8510 counts lines from 0x10, and the ImageWriter from 0x30.
        p.job.uses('use of US', `from ${code & ~15}`);
        p.feedLines(code & 15);
      },
      'ESC T': (p) => (p.lineSpacing = p.digits(2) / 2),
    }),
    ...images({
      'ESC G': (p) => p.image(p.digits(4), 1, 72),
      'ESC S': (p) => p.image(p.digits(4), 1, 72),
      'ESC g': (p) => p.image(p.digits(3) * 8, 1, 72),
    }),
    ...basic<DecimalPrinter>(EQUIVALENCES.rows, { 'ESC V': (p) => p.repeat(p.digits(4), 1, 72) }),
  }),
};
