import fc from 'fast-check';
import { expect, test } from 'vitest';
import { comparePictures } from '../../harness/picture/compare/compare-pictures.js';
import { INKS, Sheet } from '../../harness/picture/sheet.js';

/** Each block is `{ bits, row, rows, byte }`: bytes that are repeated over some rows, from a byte of the row on. */
function drawn(blocks, dpi, ink = INKS.black) {
  const [sheet, dot] = [new Sheet({ width: 36, height: 36 }, { wantsDetail: true }), 72 / dpi];
  for (const { bits, row, rows = 1, byte = 0 } of blocks) {
    const place = { x: 8 + byte * 8 * dot, y: 8 + row * dot, dotWidth: dot, dotHeight: rows * dot };
    sheet.addBits(bits, bits.length * 8, place, ink);
  }
  return sheet.finish();
}

const resolution = fc.constantFrom(203, 300, 360, 600, 1200, 2880);
const page = fc
  .array(fc.tuple(fc.uint8Array({ minLength: 4, maxLength: 4 }), fc.integer({ min: 1, max: 5 })), { minLength: 1 })
  .map((runs) =>
    runs.map(([bits, rows], at) => ({ bits, rows, row: runs.slice(0, at).reduce((y, [, n]) => y + n, 0) })),
  );
const singleRows = (blocks) =>
  blocks.flatMap(({ bits, row, rows }) => Array.from({ length: rows }, (_, at) => ({ bits, row: row + at })));

test('a picture and the hash of its dots do not depend on how its rows are split or ordered', () => {
  const property = fc.property(page, resolution, (blocks, dpi) => {
    const halves = singleRows(blocks).flatMap(({ bits, row }) => [
      { bits: bits.subarray(0, 1), row },
      { bits: bits.subarray(1), row, byte: 1 },
    ]);
    const [whole, split] = [drawn(blocks, dpi), drawn(halves.reverse(), dpi)];
    expect([split.dots.hash, Buffer.compare(split.rgb, whole.rgb)]).toEqual([whole.dots.hash, 0]);
  });
  fc.assert(property, { seed: 23, numRuns: 150 });
});

test('one changed dot is found and counted at any resolution', () => {
  const property = fc.property(page, resolution, fc.nat(), fc.nat(31), (blocks, dpi, row, dot) => {
    const rows = [{ bits: Uint8Array.of(255), row: -1 }, ...singleRows(blocks)];
    const at = 1 + (row % (rows.length - 1));
    const bits = rows[at].bits.map((byte, index) => (index === dot >> 3 ? byte ^ (128 >> (dot & 7)) : byte));
    const sides = [rows, rows.with(at, { ...rows[at], bits })].map((each) => ({ picture: drawn(each, dpi) }));
    const { isExact, changedDots } = comparePictures(...sides);
    expect(isExact).toBeFalsy();
    expect(changedDots).toMatch(dpi <= 720 ? /^1 dot changed/ : /^at least 1 dot changed/);
  });
  fc.assert(property, { seed: 23, numRuns: 150 });
});

test('dots that trade places within a pixel, and inks that look alike, have other hashes', () => {
  const hash = (byte, ink) => drawn([{ bits: Uint8Array.of(byte), row: 0 }], 2880, ink).dots.hash;
  expect(new Set([hash(0b0110), hash(0b1001), hash(0b0110, [1, 1, 1, 1])]).size).toBe(3);
});
