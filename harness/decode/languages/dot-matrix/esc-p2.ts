import type { ByteReader } from '../../byte-reader.js';
import { PackBits } from '../../codecs/packbits.js';
import { Invalid, LIMITS, Undecodable } from '../../model.js';
import { basic, cannotDraw, counted, countedForm, setting, type Commands } from '../../readers/command-table.js';
import { readRemoteMode } from '../../readers/epson-remote-mode.js';
import { EQUIVALENCES } from './dialect.js';
import type { EpsonPrinter } from './epson-printer.js';
import type { Density } from './printer.js';

const DEFAULT_UNIT = 72 / 360;

export const ESC_P2: Commands<EpsonPrinter> = {
  'ESC ( G': setting('graphics mode', 'counted', (p) => (p.isGraphicsMode = true)),
  'ESC ( K': setting('colour mode', 'counted'),
  'ESC ( i': setting('microweave', 'counted'),
  'ESC ( e': setting('dot size', 'counted'),
  'ESC ( m': setting('print method', 'counted'),
  'ESC ( s': setting('speed', 'counted'),
  'ESC ( C': setting('page length', 'counted', (p, data) => (p.foot = number(data) * (p.units?.page ?? DEFAULT_UNIT))),
  'ESC ( U': setting('units', 'counted', (p, data) => {
    const unit = (at: number) =>
      data.length === 1 ? data.readUInt8() / 50 : (data.readUInt8(at) * 72) / data.readUInt16LE(3);
    p.units = { page: unit(0), y: unit(1), x: unit(2) };
  }),
  'ESC ( c': setting('top and bottom margins', 'counted', (p, data) => {
    p.y = p.top = number(data.subarray(0, data.length / 2)) * (p.units?.page ?? DEFAULT_UNIT);
  }),
  'ESC ( S': setting('paper size', 'counted', (p, data) => {
    const unit = p.units?.page ?? DEFAULT_UNIT;
    p.paper = { width: data.readUInt32LE(0) * unit, height: data.readUInt32LE(4) * unit };
  }),
  'ESC ( D': setting('raster resolution', 'counted', (p, data) => {
    p.rasterDensity = { x: data.readUInt16LE() / data.readUInt8(3), y: data.readUInt16LE() / data.readUInt8(2) };
  }),
  ...basic<EpsonPrinter>(EQUIVALENCES.moves, {
    'ESC ( V': (p, key) => (p.y = p.top + number(countedForm(p, key, 2, 4)) * (p.units?.y ?? DEFAULT_UNIT)),
    'ESC ( v': (p, key) => (p.y += number(countedForm(p, key, 2, 4)) * (p.units?.y ?? DEFAULT_UNIT)),
    'ESC ( $': (p, key) => (p.x = p.left + number(countedForm(p, key, 2, 4)) * (p.units?.x ?? DEFAULT_UNIT)),
    'ESC ( /': (p, key) => (p.x += number(countedForm(p, key, 2, 4)) * (p.units?.x ?? DEFAULT_UNIT)),
    'ESC ( \\': (p, key) => {
      const data = countedForm(p, key, 4);
      p.job.uses(`use of ${key}`, `in 1/${data.readUInt16LE()} inch`);
      p.x += (data.readInt16LE(2) * 72) / data.readUInt16LE();
    },
  }),
  ...basic<EpsonPrinter>(EQUIVALENCES.inks, {
    'ESC ( r': (p, key) => {
      const [density = 0, colour = 0] = countedForm(p, key, 2);
      if (colour > 15) throw new Undecodable(`ink ${colour} is not known`);
      p.selectColour(density * 16 + colour);
    },
  }),
  'ESC ( B': cannotDraw('bar code'),
  'ESC ( ^': cannotDraw('text'),
  'ESC ( R': remoteMode,
  'ESC ( …': setting('unknown', 'counted'),
  'ESC .': (p) => {
    const [compression = 0, vertical = 0, horizontal = 0, rows = 0] = p.input.bytes(4);
    const dots = p.word();
    const density = { x: 3600 / horizontal, y: 3600 / (vertical || horizontal) };
    p.job.uses('ESC . (raster)', `${density.x} dpi`);
    raster(p, { compression, rows, dots, bits: 1, density });
  },
  'ESC i': (p) => {
    const [colour = 0, compression = 0, bits = 0] = p.input.bytes(3);
    const [bytes, rows] = [p.word(), p.word()];
    if (!bits) throw new Invalid('a raster has no depth', p.commandStart);
    if (!p.rasterDensity) throw new Undecodable('a raster has no resolution');
    p.job.uses('ESC i (bits a dot)', bits);
    p.selectColour(colour);
    raster(p, { compression, rows, dots: (bytes * 8) / bits, bits, density: p.rasterDensity });
  },
};

interface Raster {
  compression: number;
  rows: number;
  dots: number;
  bits: number;
  density: Density;
}

function raster(printer: EpsonPrinter, { compression, rows, dots, bits, density }: Raster): void {
  const { input, units } = printer;
  const rowBytes = Math.ceil((dots * bits) / 8);
  const size = rows * rowBytes;
  if (compression > 1) throw new Undecodable(`raster compression ${compression} cannot be drawn`);
  if (size > LIMITS.rowBytes * 4) throw new Undecodable(`a raster of ${size} bytes is too large`);
  if (compression) printer.job.uses('raster compression', compression);
  const data = compression ? readRuns(input, size) : input.bytes(size);
  printer.setStepSize(180);
  // A block cannot have more rows than the head has nozzles.
  printer.tallestBlock = Math.max(printer.tallestBlock, rows);
  // If the positioning unit is finer than the dot pitch, other passes fill the gaps.
  const down = units && rows > 1 ? Math.min(1, (units.y * density.y) / 72) : 1;
  const cover = down * (units ? Math.min(1, (units.x * density.x) / 72) : 1);
  if (!(cover > 0)) throw new Undecodable('a raster has no resolution');
  for (let at = 0; at < size; at += rowBytes)
    printer.row(data.subarray(at, at + rowBytes), dots, bits, density, at / rowBytes, cover);
  printer.x += (dots * 72) / density.x;
  printer.account(EQUIVALENCES.rows);
}

function readRuns(input: ByteReader, size: number): Buffer {
  // At worst each byte is a run of its own.
  const [runs, data] = [new PackBits(input.peek(2 * size), 'repeat'), Buffer.alloc(size)];
  const length = runs.unpack(data);
  input.position += runs.position;
  if (length < size) throw input.cut();
  if (runs.isWithinRun) throw new Invalid('a run passes the end of its rows');
  return data;
}

function remoteMode(printer: EpsonPrinter): void {
  const { input, job } = printer;
  const parameters = counted(printer);
  const mode = parameters.toString('latin1', 1);
  if (mode !== 'REMOTE1') throw new Undecodable(`the mode ${JSON.stringify(mode.slice(0, 16))} has no decoder`);
  readRemoteMode(input, job, parameters);
}

function number(data: Buffer): number {
  if (data.length !== 2 && data.length !== 4) throw new Undecodable(`a length of ${data.length} bytes is not known`);
  return data.readIntLE(0, data.length);
}
