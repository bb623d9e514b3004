import { expect, test } from 'vitest';
import { isReversed, ordersOf } from '../../../harness/check/sheets/order.js';
import { pagedLayout } from '../../../harness/check/sheets/paged-layout.js';
import { selectSheets } from '../../../harness/check/sheets/select-sheets.js';
import { distinct, edges, request, size } from '../geometry.js';

const pages = (count) => Array(count).fill(size(600, 800));

test('two copies of three sheets have four orders', () => {
  expect(ordersOf(3, 2)).toEqual([
    { reversed: false, collated: true, indexes: [0, 1, 2, 0, 1, 2] },
    { reversed: false, collated: false, indexes: [0, 0, 1, 1, 2, 2] },
    { reversed: true, collated: true, indexes: [2, 1, 0, 2, 1, 0] },
    { reversed: true, collated: false, indexes: [2, 2, 1, 1, 0, 0] },
  ]);
});

test.for([
  ['', '', false],
  ['outputorder=reverse', '', true],
  ['OutputOrder=Reverse', '', true],
  ['outputorder=normal', '*DefaultOutputOrder: Reverse\n', false],
  ['', '*DefaultOutputOrder: Normal\n', false],
  ['', '*DefaultOutputOrder: Reverse\n', undefined],
  ['', '*PageStackOrder Rear: Reverse\n', undefined],
  ['page-delivery=reverse-order-face-up', '', undefined],
  [
    'outputorder=reverse',
    '*OpenUI *OutputOrder: PickOne\n*OutputOrder Reverse: ""\n*CloseUI: *OutputOrder\n',
    undefined,
  ],
])('with %j and %j in the PPD, whether the last sheet comes first is %s', ([options, lines, expected]) => {
  expect(isReversed(request(options, lines))).toBe(expected);
});

test.for([
  ['', 3, [1, 2, 3], false],
  ['page-ranges=2', 5, [2], false],
  ['page-ranges=2-3,5', 5, [2, 3, 5], false],
  ['page-ranges=-2', 5, [1, 2], false],
  ['page-ranges=4-', 5, [4, 5], false],
  ['page-ranges=6-9', 5, [], false],
  ['page-set=odd', 5, [1, 3, 5], false],
  ['page-set=even', 4, [2, 4], false],
  ['page-set=even', 5, [2, 4], true],
  ['page-set=odd page-ranges=2-5', 5, [3, 5], false],
])('%j selects of %d sheets %j; a blank one may follow: %s', ([options, count, sheets, mayAddBlank]) => {
  const numbers = Array.from({ length: count }, (_, index) => index + 1);
  expect(selectSheets(numbers, request(options))).toEqual({ sheets, mayAddBlank });
});

// CUPS applies page-ranges to the sheets, and IPP to the pages of the document.
test.for([
  ['number-up=2', ['1+2 3+4 5']],
  ['number-up=4', ['1+2+3+4 5']],
  ['number-up=2 page-set=odd', ['1+2 5']],
  ['number-up=2 page-ranges=2-3', ['3+4 5', '2+3']],
  ['page-set=even page-ranges=2-5', ['2 4', '3 5']],
  ['fit-to-page page-ranges=2-3', ['2 3']],
])('%s puts five pages on the sheets %j', ([options, expected]) => {
  const text = ({ sheets }) =>
    sheets.map(([first]) => first.placements.map(({ page }) => page + 1).join('+')).join(' ');
  expect(pagedLayout(request(options), pages(5)).map(text)).toEqual(expected);
});

test.for([
  ['number-up=3', 'CUPS does not define number-up=3'],
  ['booklet=on', 'booklet rearranges the pages'],
  ['page-top=400 page-bottom=400', 'the margins leave no room on the paper'],
  ['number-up=2 PageSize=Absent', 'the size asked for is not one of the PPD'],
  ['copies=2 number-up=1', undefined],
])('%s has no layout: %s', ([options, why]) => {
  expect(pagedLayout(request(options), pages(1))).toBe(why);
});

test('mirror flips the whole sheet, so that the first of four pages is at the right', () => {
  const options = 'PageSize=Borderless number-up=4 mirror page-border=single';
  const [{ sheets }] = pagedLayout(request(options), pages(1));
  const ways = sheets[0].map(({ border, placements: [{ box, mirrored }] }) => [edges(box), mirrored, border]);
  expect(distinct(ways)).toEqual([[[300, 0, 600, 400], true, true]]);
});

test.for([
  [
    'fit-to-page',
    [
      [300, 400, [20, 30, 260, 350]],
      [600, 800, [20, 30, 560, 750]],
    ],
  ],
  ['fit-to-page PageSize=Plain', [[600, 800, [20, 30, 560, 750]]]],
])("with %s, a smaller page's paper is one of %j", ([options, papers]) => {
  const [{ sheets }] = pagedLayout(request(options), [size(300, 400)]);
  expect(distinct(sheets[0].map(({ paper }) => [paper.width, paper.height, edges(paper.printable)]))).toEqual(papers);
});
