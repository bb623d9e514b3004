import type { Ink } from '../../../picture/picture.js';
import { INKS } from '../../../picture/sheet.js';
import { Undecodable } from '../../model.js';
import { cannotDraw, CARRIAGE_CONTROL, counted, interpreter, setting, type Dialect } from '../../readers/dialect.js';
import { Printer } from './printer.js';
import { unpackRuns } from './run-length.js';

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

class CanonPrinter extends Printer {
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
    'ESC @': setting('initialise'),
    'ESC [ K': setting('command mode', 'counted'),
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
    'ESC ( b': (p) => (p.compressed = counted(p).readUInt8() !== 0),
    'ESC ( e': (p) => {
      const data = counted(p);
      p.y += (data.readUIntBE(0, data.length) * 72) / p.density.y;
      p.x = 0;
    },
    'ESC ( A': rasterRow,
    'ESC ( F': cannotDraw('block of rows'),
    'ESC ( f': cannotDraw('raster image'),
    'ESC ( …': setting('unknown', 'counted'),
  }),
};

function rasterRow(printer: CanonPrinter): void {
  const { input, line, bits, density } = printer;
  const end = printer.word() + input.position;
  const colour = input.byte();
  const ink = COLOURS[String.fromCharCode(colour)];
  if (!ink) throw new Undecodable(`ink ${colour} is not known`);
  if (printer.compressed) printer.job.uses('ESC ( b (compression)');
  const atEnd = () => input.position >= end;
  const unpack = () => line.subarray(0, unpackRuns(input, line, atEnd, 'skip'));
  const row = printer.compressed ? unpack() : input.bytes(end - input.position);
  if (input.position !== end) throw new Undecodable(`a run passes the end of its row, at byte ${end}`);
  const dots = (row.length * 8) / bits;
  printer.ink = ink;
  printer.row(row, dots, bits, density);
  printer.x += (dots * 72) / density.x;
}
