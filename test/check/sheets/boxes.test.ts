import { expect, test } from 'vitest';
import {
  alignIn,
  enclose,
  grow,
  mapBox,
  overlap,
  scaleBox,
  scaleToFill,
  scaleToFit,
  turnBox,
} from '../../../harness/check/sheets/boxes.js';
import { inverseOf, turnArrangement, turnPlacement } from '../../../harness/check/sheets/turn.js';
import { box, edges, PLAIN, size, turn } from '../geometry.js';

const AREA = box([10, 20, 210, 120]);

test.for([
  [size(100, 100), 1, 2],
  [size(400, 100), 0.5, 1],
  [size(20, 10), 10, 10],
])('%j fits 200 × 100 at %d, and fills it at %d', ([page, fit, fill]) => {
  expect([scaleToFit(page, AREA), scaleToFill(page, AREA)]).toEqual([fit, fill]);
});

test.for([
  [undefined, 1, [90, 60, 130, 80]],
  [[0, 0], 2, [10, 20, 90, 60]],
  [[1, 0], 1, [170, 20, 210, 40]],
  [[0, 1], 1, [10, 100, 50, 120]],
  [undefined, 10, [-90, -30, 310, 170]],
])('aligned %j at the scale %d, 40 × 20 lies at %j', ([alignment, scale, expected]) => {
  expect(edges(alignIn(AREA, size(40, 20), scale, alignment))).toEqual(expected);
});

test('a box follows a scaling and a shift', () => {
  expect(edges(mapBox(box([60, 30, 110, 70]), AREA, box([100, 0, 500, 50])))).toEqual([200, 5, 300, 25]);
  expect(edges(scaleBox(box([0.1, 0.25, 0.5, 1]), size(600, 800)))).toEqual([60, 200, 300, 800]);
  expect([edges(grow(AREA, 1, 2)), edges(grow(AREA, -5))]).toEqual([
    [9, 18, 211, 122],
    [15, 25, 205, 115],
  ]);
});

test.for([
  [
    [0, 50, 100, 300],
    [10, 50, 100, 120],
    [0, 20, 210, 300],
  ],
  [
    [50, 0, 300, 60],
    [50, 20, 210, 60],
    [10, 0, 300, 120],
  ],
  [[210, 20, 300, 120], undefined, [10, 20, 300, 120]],
  [[10, 120, 210, 130], undefined, [10, 20, 210, 130]],
])('%j overlaps the area in %j, and both lie in %j', ([other, shared, both]) => {
  expect([edges(overlap(AREA, box(other))), edges(enclose(AREA, box(other)))]).toEqual([shared, both]);
});

// The box is 10 from the left and 20 from the top. A quarter turn clockwise takes the left edge to the top.
test.for([
  [turn(0), [10, 20, 110, 70]],
  [turn(1), [730, 10, 780, 110]],
  [turn(2), [490, 730, 590, 780]],
  [turn(3), [20, 490, 70, 590]],
  [turn(0, true), [490, 20, 590, 70]],
  [turn(1, true), [730, 490, 780, 590]],
  [turn(2, true), [10, 730, 110, 780]],
  [turn(3, true), [20, 10, 70, 110]],
])('%j takes a box on 600 × 800 to %j, and its inverse takes it back', ([transform, expected]) => {
  expect(edges(turnBox(box([10, 20, 110, 70]), size(600, 800), transform))).toEqual(expected);
  const turned = transform.quarterTurns % 2 === 1 ? size(800, 600) : size(600, 800);
  expect(edges(turnBox(box(expected), turned, inverseOf(transform)))).toEqual([10, 20, 110, 70]);
});

// In a mirror, a page whose top points right has its top pointing left.
test.for([
  [turn(1), turn(1), turn(2)],
  [turn(3), turn(2), turn(1)],
  [turn(1), turn(0, true), turn(3, true)],
  [turn(1, true), turn(0, true), turn(3)],
  [turn(1), turn(1, true), turn(0, true)],
  [turn(0, true), turn(3), turn(3, true)],
])('a page that is %j, on a sheet that is then %j, is %j', ([page, sheet, expected]) => {
  expect(turnPlacement({ page: 0, box: AREA, ...page }, PLAIN, sheet)).toMatchObject(expected);
});

test('a turned arrangement has its paper, margins, pages and clips turned', () => {
  const placement = { page: 4, box: box([0, 0, 300, 400]), clip: box([0, 0, 300, 200]), ...turn(0) };
  const { paper, placements, border } = turnArrangement(
    { paper: PLAIN, placements: [placement], border: true },
    turn(1),
  );
  expect([paper.width, paper.height, edges(paper.printable), border]).toEqual([800, 600, [50, 20, 770, 560], true]);
  expect(placements.map((each) => [each.page, edges(each.box), edges(each.clip)])).toEqual([
    [4, [400, 0, 800, 300], [600, 0, 800, 300]],
  ]);
});
