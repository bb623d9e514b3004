import { Invalid, Undecodable } from '../model.js';
import { PackBits } from './packbits.js';
import { CompressedReader, MAX_ROW_BYTES, type SeedRow } from './seed-row.js';

/** Longer than a row may be, so that the seed row refuses a row that fills it. */
const unpacked = new Uint8Array(MAX_ROW_BYTES + 1);

const MODES: Record<number, (data: CompressedReader, row: SeedRow) => void> = {
  0: (data, row) => row.write(0, data.take(data.left)),
  1: runLength,
  2: packBits,
  3: deltaRow,
  9: replacementDelta,
  10: pixelDelta,
};

/** Replaces the seed row with the next row. */
export function expandRow(mode: number, data: Uint8Array, row: SeedRow): void {
  const expand = MODES[mode];
  if (!expand) throw new Undecodable(`compression mode ${mode} is not decoded`);
  if (mode < 3) row.clear();
  expand(new CompressedReader(data), row);
}

/** Modes whose blocks hold many rows. Each changes `row` in turn, and yields how often it is printed. */
export const BLOCK_MODES: Record<number, (data: CompressedReader, row: SeedRow) => Generator<number>> = {
  *5(data, row) {
    const [EMPTY, DUPLICATE] = [4, 5];
    while (data.left > 0) {
      const [method, count] = [data.byte(), data.word()];
      if (method > DUPLICATE) throw new Invalid(`adaptive compression has no method ${method}`);
      if (method === EMPTY) row.clear();
      if (method < EMPTY) expandRow(method, data.take(count), row);
      yield method < EMPTY ? 1 : count;
    }
  },
  // Brother's: a count of rows, and for each a count of mode 9's edits, or 255 for a blank one.
  *1030(data, row) {
    for (let rows = data.word(); rows > 0; rows--) {
      const edits = data.byte();
      if (edits === 255) row.clear();
      else for (let edit = 0, at = 0; edit < edits; edit++) at = replace(data, row, at);
      yield 1;
    }
    if (data.left > 0) throw new Invalid('a block holds more than its rows');
  },
};

function runLength(data: CompressedReader, row: SeedRow): void {
  for (let at = 0; data.left > 1;) at = row.repeat(at, data.byte() + 1, data.byte());
}

function packBits(data: CompressedReader, row: SeedRow): void {
  // The transfer's length takes precedence over a control byte, so the last run may be cut.
  row.write(0, unpacked.subarray(0, new PackBits(data.take(data.left)).unpack(unpacked)));
}

function deltaRow(data: CompressedReader, row: SeedRow): void {
  for (let at = 0; data.left > 1;) {
    const control = data.byte();
    at = row.write(at + data.extended(control & 31, 31), data.take(Math.min((control >> 5) + 1, data.left)));
  }
}

function replacementDelta(data: CompressedReader, row: SeedRow): void {
  for (let at = 0; data.left > 0;) at = replace(data, row, at);
}

function replace(data: CompressedReader, row: SeedRow, at: number): number {
  const control = data.byte();
  return control & 0x80
    ? row.repeat(at + data.extended((control >> 5) & 3, 3), data.extended(control & 31, 31) + 2, data.byte())
    : row.write(at + data.extended(control >> 3, 15), data.take(data.extended(control & 7, 7) + 1));
}

/** Edits whole RGB pixels. An edit's first pixel is new, or that to the west, to the north-east, or the last new one. */
function pixelDelta(data: CompressedReader, row: SeedRow): void {
  const pixelAt = (x: number) =>
    ((row.bytes[x * 3] ?? 255) << 16) | ((row.bytes[x * 3 + 1] ?? 255) << 8) | (row.bytes[x * 3 + 2] ?? 255);
  let [x, cached] = [0, 0xffffff];
  const put = (pixel: number, count: number) => {
    const bytes = row.grow((x + count) * 3);
    // Blue is sent without its low bit, and white must stay white.
    const blue = (pixel & 0xfe) === 0xfe ? 255 : pixel;
    for (const end = x + count; x < end; x++) {
      bytes[x * 3] = pixel >> 16;
      bytes[x * 3 + 1] = pixel >> 8;
      bytes[x * 3 + 2] = blue;
    }
  };
  while (data.left > 0) {
    const control = data.byte();
    x += data.extended((control >> 3) & 3, 3);
    const source = (control >> 5) & 3;
    if (source === 0) cached = readPixel(data, pixelAt(x));
    const first = source === 1 ? pixelAt(x - 1) : source === 2 ? pixelAt(x + 1) : cached;
    if (control & 0x80) {
      put(first, data.extended(control & 7, 7) + 2);
      continue;
    }
    put(first, 1);
    for (let count = control & 7, more = count === 7; ; count = data.byte(), more = count === 255) {
      for (; count > 0; count--) put(readPixel(data, pixelAt(x)), 1);
      if (!more) break;
    }
  }
}

/** 23 bits of colour, or three signed differences of five bits from the pixel above. */
function readPixel(data: CompressedReader, above: number): number {
  const word = data.word();
  if (word < 0x8000) return ((word << 8) | data.byte()) << 1;
  const red = (above >> 16) + ((word << 17) >> 27);
  const green = (above >> 8) + ((word << 22) >> 27);
  const blue = (above & 0xfe) + ((word << 27) >> 26);
  return ((red & 255) << 16) | ((green & 255) << 8) | (blue & 255);
}
