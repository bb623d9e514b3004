// The raster commands of Canon's BJ and BJC inkjets. They are read as Ghostscript's bjc devices and Gutenprint write
// them.
import type { Ink } from '../../../picture/picture.js';
import { INKS } from '../../../picture/sheet.js';
import { PackBits } from '../../codecs/packbits.js';
import { Invalid, Undecodable } from '../../model.js';
import { basic, cannotDraw, countedForm, interpreter, setting } from '../../readers/command-table.js';
import { CARRIAGE_CONTROL, EQUIVALENCES, type Dialect } from './dialect.js';
import { DotMatrixPrinter } from './printer.js';

const COLOURS: Record<string, Ink> = {
  K: INKS.black,
  C: INKS.cyan,
  M: INKS.magenta,
  Y: INKS.yellow,
  k: [0.5, 0.5, 0.5],
  c: [0.35, 0, 0],
  m: [0, 0.35, 0],
  y: [0, 0, 0.35],
};

class CanonPrinter extends DotMatrixPrinter {
  density = { x: 360, y: 360 };
  compressed = false;
  bits = 1;
  readonly line = Buffer.alloc(1 << 16);
}

export const CANON_BJC: Dialect = {
  language: 'Canon BJC',
  opening: /^ESC \[ K STX NUL NUL (?:SI|US) /,
  start: interpreter(CanonPrinter, {
    ...CARRIAGE_CONTROL,
    'ESC @': setting('initialise', 0, (p) => (p.compressed = false)),
    'ESC [ K': setting('command mode', 'counted', (p) => (p.compressed = false)),
    'ESC ( a': setting('page mode', 'counted'),
    'ESC ( c': setting('print method', 'counted'),
    'ESC ( g': setting('page margins', 'counted'),
    'ESC ( p': setting('extended margins', 'counted'),
    'ESC ( l': setting('paper loading', 'counted'),
    'ESC ( q': setting('page number', 'counted'),
    'ESC ( d': setting('resolution', 'counted', (p, data) => {
      p.density = { y: data.readUInt16BE(), x: data.readUInt16BE(data.length > 2 ? 2 : 0) };
    }),
    'ESC ( t': setting('image format', 'counted', (p, data) => {
      if (data.length > 3) throw new Undecodable('inks with their own depths cannot be drawn');
      p.bits = data.readUInt8() || 1;
    }),
    ...basic<CanonPrinter>(EQUIVALENCES.moves, {
      'ESC ( e': (p, key) => {
        const data = countedForm(p, key, 2, 4);
        p.y += (data.readUIntBE(0, data.length) * 72) / p.density.y;
        p.x = 0;
      },
    }),
    ...basic<CanonPrinter>(EQUIVALENCES.rows, {
      'ESC ( b': (p, key) => {
        const mode = countedForm(p, key, 1).readUInt8();
        if (mode > 1) throw new Undecodable(`compression ${mode} is unknown`);
        p.compressed = mode === 1;
      },
      'ESC ( A': rasterRow,
    }),
    'ESC ( F': cannotDraw('block of rows'),
    'ESC ( f': cannotDraw('raster image'),
    'ESC ( …': setting('unknown', 'counted'),
  }),
};

function rasterRow(printer: CanonPrinter): void {
  const { input, line, bits, density } = printer;
  const end = printer.word() + input.position;
  if (end === input.position) throw new Invalid('a row has no ink', printer.commandStart);
  const colour = input.byte();
  const ink = COLOURS[String.fromCharCode(colour)];
  if (!ink) throw new Undecodable(`ink ${colour} is not known`);
  if (printer.compressed) printer.job.uses('ESC ( b (compression)');
  const data = input.bytes(end - input.position);
  const row = printer.compressed ? new PackBits(data).unpackRow(line) : data;
  const dots = (row.length * 8) / bits;
  printer.ink = ink;
  printer.row(row, dots, bits, density);
  printer.x += (dots * 72) / density.x;
}
