import { describe, expect, test } from 'vitest';
import { arrangeInGrid } from '../../../harness/check/sheets/number-up.js';
import { arrangeAlone } from '../../../harness/check/sheets/one-up.js';
import { alignmentsOf, areasOf } from '../../../harness/check/sheets/placing-options.js';
import { askedPaper, isBorderless, withinMargins } from '../../../harness/check/sheets/printable-area.js';
import { BORDERLESS, distinct, edges, PLAIN, request, size } from '../geometry.js';

describe('the paper', () => {
  test.for([
    ['', [20, 30, 560, 750], false],
    ['media=Borderless', [0, 0, 600, 800], true],
    ['PageSize=Oversize', [0, 0, 600, 800], true],
  ])('with %j prints in %j', ([options, printable, borderless]) => {
    const paper = askedPaper(request(options));
    expect([edges(paper.printable), isBorderless(paper)]).toEqual([printable, borderless]);
  });

  test.for([
    ['page-left=72', [72, 30, 560, 750]],
    ['page-top=72', [20, 72, 560, 750]],
    ['page-right=72', [20, 30, 528, 750]],
    ['page-bottom=72', [20, 30, 560, 728]],
    ['page-left=0 page-top=wide', [0, 30, 560, 750]],
  ])('with %s leaves %j: a margin counts from its edge', ([options, expected]) => {
    expect(edges(withinMargins(PLAIN, request(options)))).toEqual(expected);
  });

  test.for([
    ['page-left=100', 0, [[100, 30, 560, 750]]],
    [
      'page-left=100',
      1,
      [
        [100, 30, 560, 750],
        [20, 100, 560, 750],
      ],
    ],
    [
      'page-left=100',
      3,
      [
        [100, 30, 560, 750],
        [20, 30, 560, 700],
      ],
    ],
    [
      'mirror',
      0,
      [
        [20, 30, 560, 750],
        [40, 30, 580, 750],
      ],
    ],
    ['page-left=300 page-right=300', 0, []],
  ])("with %s and %d quarter turns has the paper's or the page's margins", ([options, turns, areas]) => {
    expect(distinct(areasOf(PLAIN, turns, request(options)).map(edges))).toEqual(distinct(areas));
  });

  // A known bug: turning the box swaps its crossed edges, and so makes an area of it.
  test.fails('with margins that cross has no area', () => {
    expect(areasOf(PLAIN, 0, request('page-left=400 page-right=400'))).toEqual([]);
  });

  test.for([
    ['top-left', [0, 0]],
    ['right', [1, 0.5]],
    ['bottom', [0.5, 1]],
  ])('position=%s may align a page at %j', ([position, alignment]) => {
    expect(alignmentsOf(request(`position=${position}`))).toEqual([[0.5, 0.5], alignment]);
  });
});

describe('one page on a sheet', () => {
  const alone = (page, options, paper = PLAIN) => arrangeAlone({ page: 0, size: page }, paper, request(options)).flat();
  const [NARROW, LARGE] = [size(300, 600), size(600, 1200)];
  // A page may be centred on the paper or in the printable area.
  const UNSCALED = [
    [150, 100, 450, 700],
    [140, 90, 440, 690],
  ];
  const FITTED = [110, 30, 470, 750];
  const FILLED = [
    [0, -200, 600, 1000],
    [20, -150, 560, 930],
  ];

  test.for([
    ['print-scaling=fit', NARROW, [FITTED]],
    ['print-scaling=fit', LARGE, [FITTED]],
    ['print-scaling=fill', NARROW, FILLED],
    ['fill', NARROW, FILLED],
    ['print-scaling=none', NARROW, UNSCALED],
    [
      'crop-to-fit',
      LARGE,
      [
        [0, -200, 600, 1000],
        [-10, -210, 590, 990],
      ],
    ],
    ['print-scaling=auto-fit', NARROW, UNSCALED],
    ['print-scaling=auto-fit', LARGE, [FITTED]],
    ['print-scaling=auto', LARGE, [FITTED]],
    ['fit-to-page', NARROW, [FITTED, [100, 0, 500, 800]]],
    ['fit-to-page page-left=200 page-right=100 page-top=100 page-bottom=100', LARGE, [[200, 100, 500, 700]]],
    ['print-scaling=fit position=right', NARROW, [FITTED, [200, 30, 560, 750]]],
    ['print-scaling=fit scaling=50', NARROW, [FITTED, [200, 210, 380, 570]]],
  ])('%s puts %j at %j', ([options, page, boxes]) => {
    expect(distinct(alone(page, options).map(({ box }) => edges(box)))).toEqual(distinct(boxes));
  });

  test('print-scaling=auto may fill borderless paper', () => {
    const boxes = alone(LARGE, 'print-scaling=auto', BORDERLESS).map(({ box }) => edges(box));
    expect(distinct(boxes)).toEqual(
      distinct([
        [0, -200, 600, 1000],
        [100, 0, 500, 800],
      ]),
    );
  });

  test.for([
    ['', size(600, 800), [0]],
    ['orientation-requested=6', size(600, 800), [2]],
    ['landscape pdfAutoRotate=false', size(600, 800), [1, 3]],
    ['orientation-requested=5 pdfAutoRotate=false', size(600, 800), [1, 3]],
    ['', size(800, 600), [1, 3]],
    ['landscape', size(800, 600), [1, 3]],
    ['pdfAutoRotate=false', size(800, 600), [0, 1, 3]],
    ['', size(400, 300), [0, 1, 3]],
  ])('with %j, %j has the quarter turns %j', ([options, page, turns]) => {
    expect(distinct(alone(page, options).map(({ quarterTurns }) => quarterTurns))).toEqual(turns);
  });

  test('a turned page is fitted by its turned sides', () => {
    expect(distinct(alone(size(1200, 600), 'print-scaling=fit').map(({ box }) => edges(box)))).toEqual([FITTED]);
  });
});

describe('several pages on a sheet', () => {
  /** Each right way, as the pages' turn and then their boxes. */
  function ways(perSheet, options = '', { count = perSheet, paper = BORDERLESS, page = size(600, 800) } = {}) {
    const pages = Array.from({ length: count }, (_, index) => ({ page: index, size: page }));
    const found = arrangeInGrid(pages, perSheet, paper, request(options));
    return distinct(found.map((each) => [each[0].quarterTurns, ...each.map(({ box }) => edges(box))]));
  }
  const [TL, TR, BL, BR] = [
    [0, 0, 300, 400],
    [300, 0, 600, 400],
    [0, 400, 300, 800],
    [300, 400, 600, 800],
  ];

  test.for([
    ['lrtb', TL, TR, BL, BR],
    ['lrbt', BL, BR, TL, TR],
    ['rltb', TR, TL, BR, BL],
    ['rlbt', BR, BL, TR, TL],
    ['tblr', TL, BL, TR, BR],
    ['tbrl', TR, BR, TL, BL],
    ['btlr', BL, TL, BR, TR],
    ['btrl', BR, TR, BL, TL],
  ])('number-up=4 in the order %s', ([order, ...boxes]) => {
    expect(ways(4, `number-up-layout=${order}`)).toEqual([[0, ...boxes]]);
  });

  test('the order is lrtb by default, and turns with the sheet', () => {
    expect(ways(4, '', { count: 3 })).toEqual([[0, TL, TR, BL]]);
    expect(ways(4, 'orientation-requested=6')).toEqual([[2, BR, BL, TR, TL]]);
  });

  test.for([
    [9, [200, 0, 400, 266.7], [400, 533.3, 600, 800]],
    [16, [150, 0, 300, 200], [450, 600, 600, 800]],
  ])('number-up=%d has its second page at %j and its last at %j', ([perSheet, second, last]) => {
    expect(ways(perSheet).map((way) => [way[2], way.at(-1)])).toEqual([[second, last]]);
  });

  test('number-up=2 puts the pages side by side on the turned sheet, at two thirds of their size', () => {
    const [upper, lower] = [
      [33.3, 0, 566.7, 400],
      [33.3, 400, 566.7, 800],
    ];
    expect(ways(2)).toEqual([
      [1, upper, lower],
      [3, lower, upper],
    ]);
  });

  // The turned sheet has three columns of 266.7 and two rows of 300, and a page takes 225 × 300.
  test.for([
    [
      'lrtb',
      'pdftopdf',
      [300, 20.8, 600, 245.8],
      [300, 287.5, 600, 512.5],
      [300, 554.2, 600, 779.2],
      [0, 20.8, 300, 245.8],
    ],
    [
      'lrtb',
      'pstops',
      [300, 62.5, 600, 287.5],
      [300, 287.5, 600, 512.5],
      [300, 512.5, 600, 737.5],
      [0, 62.5, 300, 287.5],
    ],
    [
      'tblr',
      'pdftopdf',
      [300, 20.8, 600, 245.8],
      [0, 20.8, 300, 245.8],
      [300, 287.5, 600, 512.5],
      [0, 287.5, 300, 512.5],
    ],
    [
      'btrl',
      'pdftopdf',
      [0, 554.2, 300, 779.2],
      [300, 554.2, 600, 779.2],
      [0, 287.5, 300, 512.5],
      [300, 287.5, 600, 512.5],
    ],
  ])('number-up=6 in the order %s, spaced as by %s', ([order, , ...boxes]) => {
    const found = ways(6, `number-up-layout=${order}`, { count: 4 });
    expect(found).toContainEqual([1, ...boxes]);
    expect(found).toHaveLength(4);
  });

  test('the cells divide the printable area or the paper, and only the area within margins that the job sets', () => {
    const few = { count: 2, paper: PLAIN };
    expect(ways(4, '', few)).toEqual(
      distinct([
        [0, TL, TR],
        [0, [20, 30, 290, 390], [290, 30, 560, 390]],
      ]),
    );
    expect(ways(4, 'page-left=260 page-top=350', few)).toEqual([[0, [260, 350, 410, 550], [410, 350, 560, 550]]]);
  });

  test('two landscape pages go one above the other, upright', () => {
    expect(ways(2, '', { page: size(800, 600) })).toContainEqual([0, [33.3, 0, 566.7, 400], [33.3, 400, 566.7, 800]]);
  });
});
