import { expect, test } from 'vitest';
import { breakIntoPages } from '../../../harness/check/text/break-into-pages.js';
import { textLayouts } from '../../../harness/check/text/text-layout.js';
import { distinct, edges, request, size } from '../geometry.js';

test.for([
  ['', []],
  ['a\nb', [['a', 'b']]],
  ['a\r\n\r\nb\r\n', [['a', '', 'b']]],
  ['a\nb\nc\nd', [['a', 'b', 'c'], ['d']]],
  ['a\nb\nc\n', [['a', 'b', 'c']]],
  ['a\fb\f', [['a'], ['b']]],
  ['a\f\fb', [['a'], [''], ['b']]],
  ['0123456789\nx', [['0123456789', 'x']]],
  ['0123456789x', [['0123456789', 'x']]],
  ['\ta', [['        a']]],
  ['abc\td', [['abc     d']]],
  ['01234567\tx', [['01234567', 'x']]],
  ['_\ba_\bb', [['ab']]],
  ['\bab  ', [['ab']]],
])('in 10 columns and 3 rows, %j is %j', ([text, pages]) => {
  expect(breakIntoPages(text, { columns: 10, rows: 3, wraps: true })).toEqual(pages);
});

test('without wrapping, a line is cut off', () => {
  expect(breakIntoPages('0123456789x\ty\nz', { columns: 10, rows: 3, wraps: false })).toEqual([['0123456789', 'z']]);
});

// The printable area is 7.5 × 10 inches, and CUPS sets 10 characters and 6 lines to an inch.
test.for([
  ['', 75, 60, size(7.2, 12)],
  ['cpi=12 lpi=8', 90, 80, size(6, 9)],
  ['cpi=17', 127, 60, size(72 / 17, 12)],
  ['landscape', 100, 45, size(7.2, 12)],
  ['page-left=72 page-right=168 page-top=100 page-bottom=100', 50, 50, size(7.2, 12)],
])('with %j a page has %d columns and %d rows', ([options, columns, rows, cell]) => {
  const [{ sheets }] = textLayouts('x'.repeat(columns * rows + 1), request(options));
  expect(sheets.map(([{ text }]) => text)).toMatchObject([
    { cell, lines: Array(rows).fill('x'.repeat(columns)) },
    { cell, lines: ['x'] },
  ]);
});

test.for([
  ['', [[0, [20, 30, 560, 750]]]],
  ['orientation-requested=6', [[2, [40, 50, 580, 770]]]],
  [
    'landscape',
    [
      [1, [30, 40, 750, 580]],
      [3, [50, 20, 770, 560]],
    ],
  ],
])('with %j the turns and the areas, as the sheet is read, are %j', ([options, expected]) => {
  const found = textLayouts('x', request(options)).map(({ sheets }) => sheets[0][0]);
  expect(distinct(found.map(({ placements, text }) => [placements[0].quarterTurns, edges(text.area)]))).toEqual(
    expected,
  );
});

test.for([
  ['page-ranges=2-3', 'a\fb\fc\fd', [['b'], ['c']]],
  ['wrap=false', 'x'.repeat(80), [['x'.repeat(75)]]],
])('%s applies to a text', ([options, text, pages]) => {
  expect(textLayouts(text, request(options))[0].sheets.map(([each]) => each.text.lines)).toEqual(pages);
});

test.for([
  ['columns=2', 'a', 'not followed through columns'],
  ['', 'a\rb', 'carriage return alone'],
  ['', '漢', 'U+6F22'],
  ['cpi=20', 'a', 'too small'],
  ['page-left=0', 'a', "smaller than the printer's"],
  ['page-left=555', 'a', 'no room'],
  ['', '\f'.repeat(501), 'more than 500 pages'],
])('with %j a text is not judged, and the reason is given', ([options, text, why]) => {
  expect(textLayouts(text, request(options))).toContain(why);
});
