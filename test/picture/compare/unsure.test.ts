import { expect, test } from 'vitest';
import { findChangedMark } from '../../../harness/picture/compare/changed-marks.js';
import { comparePictures } from '../../../harness/picture/compare/compare-pictures.js';
import { reasonsToDoubtMark } from '../../../harness/picture/compare/unsure.js';
import { INKS, Sheet } from '../../../harness/picture/sheet.js';

const SIDE = 300;

/** `inkAt` gives each dot's level. */
function page(inkAt, dpi) {
  const dot = 72 / dpi;
  const sheet = new Sheet({ width: SIDE * dot, height: SIDE * dot }, { wantsDetail: true });
  for (let y = 0; y < SIDE; y++) {
    const row = Uint8Array.from({ length: SIDE }, (_, x) => inkAt(x, y));
    sheet.addSamples(row, { count: SIDE }, { x: 0, y: y * dot, dotWidth: dot, dotHeight: dot }, INKS.black);
  }
  return { picture: sheet.finish(), resolution: { x: dpi, y: dpi } };
}
const compared = (before, after, dpi = 300) => comparePictures(page(before, dpi), page(after, dpi));

/** `widths` are those of the bars and gaps, in modules. */
function barcode(widths, { module = 1, left = 40, isTurned = false, height = 100 } = {}) {
  const row = [...widths].flatMap((width, at) => Array(width * module).fill(at % 2 ? 0 : 255));
  const upright = (x, y) => (y >= 50 && y < 50 + height && row[x - left]) || 0;
  return isTurned ? (x, y) => upright(y, x) : upright;
}
const [CODE, OTHER_DIGIT] = ['2112321122321231221222131221322331112', '2112321122321132221222131221322331112'];

test.for([
  [203, false],
  [203, true],
  [300, false],
  [600, true],
])('another digit in bars of one dot is a change at %i dpi (turned: %s)', ([dpi, isTurned]) => {
  const difference = compared(barcode(CODE, { isTurned }), barcode(OTHER_DIGIT, { isTurned }), dpi);
  expect(difference).toMatchObject({ verdict: 'changed', words: expect.stringContaining('bars of a barcode') });
});

test('so is another digit in a code of two widths', () => {
  const difference = compared(barcode('11111211212211121122121211211'), barcode('11111211212211121212121211211'), 203);
  expect(difference.words).toContain('bars of a barcode');
});

test('so is a barcode that becomes even stripes', () =>
  expect(compared(barcode('11111211212211121122121211211'), barcode('1'.repeat(39))).verdict).toBe('changed'));

const hatching = (phase) => (x, y) => (x > 42 && x < 241 && y > 50 && y < 150 && (x + phase) % 4.4 < 1.4 ? 255 : 0);

test.for([
  ['a barcode that moves by a dot', barcode(CODE), barcode(CODE, { left: 41 })],
  ['wide bars that move by a dot', barcode(CODE, { module: 3 }), barcode(CODE, { module: 3, left: 41 })],
  ['hatching that is rounded another way', hatching(0), hatching(0.3)],
])('%s is noise', ([, before, after]) =>
  expect(compared(before, after)).toMatchObject({ verdict: 'noise', words: expect.stringMatching(/pixels$/) }),
);

const box =
  (left, level = 255, side = 100) =>
  (x, y) =>
    x >= left && x < left + side && y >= 50 && y < 50 + side ? level : 0;
const dither = (phase) => (x, y) => ((x + phase) % 4 === 0 && y % 4 === 0 ? 255 : 0);
const withSpot = (x, y) => (x >= 200 && x < 203 && y >= 200 && y < 203 ? 30 : box(50)(x, y));

test.for([
  ['a solid edge that moves', box(50), box(51), 300, []],
  ['another dither', dither(0), dither(2), 300, [/dithered/]],
  ['a faint mark', box(50), withSpot, 300, [/faint/, /one spot/]],
  ['one small shape', box(50, 255, 20), box(51, 255, 20), 300, [/one spot/]],
  [
    'a short barcode',
    barcode(CODE, { height: 12 }),
    barcode(OTHER_DIGIT, { height: 12 }),
    300,
    [/dithered/, /bars of one dot/, /one spot/],
  ],
  ['a low resolution', box(50), box(51), 203, [/under 300 dpi/]],
])('%s passes, and the result says where it was not sure', ([, before, after, dpi, reasons]) => {
  const unsure = reasons.map((reason) => expect.stringMatching(reason));
  expect(compared(before, after, dpi)).toMatchObject({ verdict: 'noise', unsure });
});

test('a small mark beside a dither may be a false alarm, and one on plain paper is not', () => {
  const checks = (x, y) => (x >= 50 && x < 150 && (x + y) % 6 < 3 ? 255 : 0);
  const withMark = (ground) => (x, y) => (x >= 152 && x < 154 && y >= 100 && y < 102 ? 255 : ground(x, y));
  const doubts = (ground) => {
    const [a, b] = [ground, withMark(ground)].map((each) => page(each, 300).picture.detail);
    return reasonsToDoubtMark(a, b, findChangedMark(a, b));
  };
  expect([doubts(checks), doubts(box(50))]).toEqual([[expect.stringMatching(/dithered/)], []]);
});
