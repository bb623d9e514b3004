// The bit images of Epson's ESC/P and ESC/P2, which the "ESC/P Reference Manual" specifies, and of IBM's Proprinter,
// which shares most commands with them. They are read as Ghostscript's devices, Gutenprint and CUPS's rastertoepson
// write them.
import { Undecodable } from '../../model.js';
import {
  basic,
  counted,
  extended,
  followedBy,
  interpreter,
  setting,
  type Commands,
} from '../../readers/command-table.js';
import { CARRIAGE_CONTROL, EQUIVALENCES, type Dialect } from './dialect.js';
import { EpsonPrinter } from './epson-printer.js';
import { ESC_P2 } from './esc-p2.js';

/** Bytes a column and dots an inch across, by mode. */
type Modes = Record<number, readonly [depth: number, dpi: number]>;
const modes = (depth: number, dpis: Record<number, number>): Modes =>
  Object.fromEntries(Object.entries(dpis).map(([mode, dpi]) => [mode, [depth, dpi] as const]));

const EPSON_MODES: Modes = {
  ...modes(1, { 0: 60, 1: 120, 2: 120, 3: 240, 4: 80, 5: 72, 6: 90, 7: 144 }),
  ...modes(3, { 32: 60, 33: 120, 38: 90, 39: 180, 40: 360 }),
  ...modes(6, { 64: 60, 65: 120, 70: 90, 71: 180, 72: 360, 73: 360 }),
};
const IBM_MODES: Modes = {
  ...modes(1, { 0: 60, 1: 120, 2: 120, 3: 240 }),
  ...modes(3, { 8: 60, 9: 120, 11: 180, 12: 360 }),
  ...modes(6, { 13: 120, 14: 180, 16: 360 }),
};

/** In graphics mode a printer ignores them. */
const TEXT_MOVES = basic<EpsonPrinter>(EQUIVALENCES.moves, {
  SP: (p) => (p.x += p.characterWidth),
  HT: (p) => (p.x = p.tabs.map((tab) => p.left + tab).find((tab) => tab > p.x) ?? p.x),
  'ESC D': (p) => {
    p.tabs = [];
    for (let column = p.input.byte(); column; column = p.input.byte()) {
      const tab = column * p.characterWidth;
      if (tab < (p.tabs.at(-1) ?? 0) || p.tabs.push(tab) > 32)
        throw new Undecodable('tab stops are out of order, or there are more than 32');
    }
  },
  'ESC 3': (p) => (p.lineSteps = p.input.byte()),
  'ESC J': (p) => p.feedSteps(p.input.byte()),
});

const SHARED: Commands<EpsonPrinter> = {
  ...CARRIAGE_CONTROL,
  DC1: setting('select printer'),
  DC2: setting('end condensed'),
  CAN: setting('cancel line', 0, (p) => {
    if (p.pageBegun) throw new Undecodable('a line is cancelled in the middle of a page');
  }),
  ...followedBy(TEXT_MOVES, (p, key) => p.isGraphicsMode && p.job.uses(`use of ${key}`, 'in graphics mode')),
  ...extended<EpsonPrinter>(EQUIVALENCES.moves, {
    'ESC 0': (p) => p.spaceLines(9),
    'ESC 2': (p) => p.spaceLines(12),
    'ESC A': (p) => (p.lineSteps = p.input.byte() * 3),
  }),
  ...extended<EpsonPrinter>(EQUIVALENCES.rows, {
    'ESC K': (p) => bitImage(p, EPSON_MODES, 0),
    'ESC L': (p) => bitImage(p, EPSON_MODES, 1),
    'ESC Y': (p) => bitImage(p, EPSON_MODES, 2),
    'ESC Z': (p) => bitImage(p, EPSON_MODES, 3),
    'ESC *': (p) => bitImage(p, EPSON_MODES, p.input.byte()),
  }),
  'ESC C': (p) => {
    const lines = p.input.byte();
    const inches = lines ? 0 : p.input.byte();
    p.job.setting('ESC C (page length)', lines ? `${lines} lines` : `${inches} inches`);
    p.foot = inches * 72 || (p.lineSteps === undefined ? lines * p.lineSpacing : undefined);
  },
  'ESC 8': setting('paper-out detector off'),
  'ESC 9': setting('paper-out detector on'),
  'ESC N': setting('skip over perforation', 1),
  'ESC O': setting('no skip over perforation'),
  'ESC T': setting('end superscript and subscript'),
  'ESC U': setting('unidirectional', 1),
};

export const ESC_P: Dialect = {
  language: 'ESC/P',
  // Other languages open with `ESC @` too, so the next command counts. CUPS's driver may select the pitch first,
  // and Oki's the emulation.
  opening:
    /^(?:NUL )*(?:ESC \{ A )?(?:ESC P DC2 )?(?:ESC @ (?:NUL )*)+(?:ESC [(+23CJPUlrtx\\$*]|CR|LF|FF)|^(?:ESC @ ?)+$|^(?:NUL )+ESC SOH @ E J L SP 1 2 8 4 /,
  start: interpreter(EpsonPrinter, {
    ...SHARED,
    ...ESC_P2,
    'ESC @': setting('initialise', 0, (p) => p.reset()),
    'ESC P': setting('10 characters an inch', 0, (p) => (p.characterWidth = 7.2)),
    'ESC M': setting('12 characters an inch', 0, (p) => (p.characterWidth = 6)),
    'ESC l': setting('left margin', 1, (p, data) => (p.left = data.readUInt8() * p.characterWidth)),
    'ESC Q': setting('right margin', 1),
    'ESC R': setting('character set', 1),
    'ESC t': setting('character table', 1),
    'ESC x': setting('letter quality', 1),
    'ESC EM': setting('sheet feeder', 1),
    'ESC { A': setting("Oki's Epson emulation"),
    ...basic<EpsonPrinter>(EQUIVALENCES.inks, { 'ESC r': (p) => p.selectRibbon(p.input.byte()) }),
    ...basic<EpsonPrinter>(EQUIVALENCES.moves, {
      // Unlike other makers' printers, Epson's always return the head.
      LF: (p) => p.newLine(),
      'ESC $': (p) => (p.x = p.left + p.word() * (p.units?.x ?? 72 / 60)),
      // Forward feeding is the only kind that is drawn, and drivers ask for it before every move.
      'FS F': (p) => p.job.uses('FS F (forward feed)'),
    }),
    ...extended<EpsonPrinter>(EQUIVALENCES.moves, {
      'ESC +': (p) => p.spaceLines(p.input.byte() / 5),
      'ESC \\': (p) => (p.x += p.input.bytes(2).readInt16LE() * (p.units?.x ?? 72 / 180)),
      // NEC's Pinwriters count in 1/360 inch.
      'FS 3': (p) => p.spaceLines(p.input.byte() / 5),
      'FS $': (p) => (p.x = p.left + p.word() / 5),
    }),
    // Canon's BJ-10v counts bytes rather than columns.
    ...extended<EpsonPrinter>(EQUIVALENCES.rows, { 'ESC | *': (p) => printColumns(p, counted(p), 6, 360) }),
  }),
};

export const PROPRINTER: Dialect = {
  language: 'IBM Proprinter',
  opening: /^(?:DC1 ESC 3|CAN (?:ESC [JLKYZU]|FF)|ESC \[ K STX NUL \S+ \$)/,
  start: interpreter(EpsonPrinter, {
    ...SHARED,
    'ESC 5': setting('automatic line feed', 1, (_, [on]) => {
      if (on) throw new Undecodable('automatic line feeds cannot be drawn');
    }),
    'ESC I': setting('print mode', 1),
    ...extended<EpsonPrinter>(EQUIVALENCES.moves, { 'ESC d': (p) => (p.x += p.word() * (72 / 120)) }),
    'ESC [ K': setting('initialise', 'counted', (p) => p.reset()),
    'ESC [ \\': setting('vertical unit', 'counted', (p, data) => p.setStepSize(data.readUInt16LE(2))),
    'ESC [ g': (p) => {
      const data = counted(p);
      p.job.uses('ESC [ g (bit image mode)', data.readUInt8());
      printColumns(p, data.subarray(1), ...modeOf(IBM_MODES, data.readUInt8()));
      p.account(EQUIVALENCES.rows);
    },
    'ESC [ …': setting('unknown', 'counted'),
  }),
};

function bitImage(printer: EpsonPrinter, table: Modes, mode: number): void {
  const [depth, dpi] = modeOf(table, mode);
  // Modes of one density differ in speed, and in whether neighbouring dots are printed.
  printer.job.uses('bit image mode', mode);
  printColumns(printer, printer.input.bytes(printer.word() * depth), depth, dpi);
}

function modeOf(table: Modes, mode: number): Modes[number] {
  const found = table[mode];
  if (!found) throw new Undecodable(`there is no bit image mode ${mode}`);
  return found;
}

function printColumns(printer: EpsonPrinter, data: Buffer, depth: number, dpi: number): void {
  printer.setStepSize(depth === 1 ? 216 : 180);
  printer.columns(data, depth, { x: dpi, y: depth === 1 ? 72 : depth * 60 });
}
