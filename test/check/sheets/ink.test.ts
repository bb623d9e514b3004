import { expect, test } from 'vitest';
import { InkMeter } from '../../../harness/check/ink-map.js';
import { scaleBox } from '../../../harness/check/sheets/boxes.js';
import { findPagesInPlace } from '../../../harness/check/sheets/compare-sheet.js';
import { DocumentInk } from '../../../harness/check/sheets/document-ink.js';
import { anotherPageMatchesBetter, findPage } from '../../../harness/check/sheets/find-page.js';
import { findStrayInk, hasMissingPart, sidesWithoutBorder } from '../../../harness/check/sheets/ink-faults.js';
import { locate, scorerOf, SEARCH_CELLS } from '../../../harness/check/sheets/locate.js';
import { thumbnailOf } from '../../../harness/check/thumbnail.js';
import { box, edges, picture, size, turn } from '../geometry.js';

const PAGE = size(300, 400);
const WHOLE_PAGE = box([0, 0, 300, 400]);
/** The letter F, which no turn or mirror takes to itself, and a dot beside it. */
const [STEM, TOP, BAR, DOT] = [
  [60, 80, 100, 300],
  [100, 80, 220, 120],
  [100, 170, 180, 210],
  [190, 270, 220, 300],
];
const F = [STEM, TOP, BAR, DOT];
const documentInk = new DocumentInk([thumbnailOf(picture(PAGE, F))]);
const UPRIGHT = { page: 0, box: WHOLE_PAGE, ...turn(0) };

const moved = (boxes, x, y) => boxes.map(([left, top, right, bottom]) => [left + x, top + y, right + x, bottom + y]);
const scaled = (boxes, scale) => boxes.map((each) => each.map((edge) => Math.round(edge * scale)));
/** Within a cell of the grids that are searched. */
const near = (expected) => expected.map((edge) => expect.toSatisfy((seen) => Math.abs(seen - edge) <= 4));

/** A printed sheet with these boxes, compared with the upright page. */
function sheet(boxes, border = false) {
  const thumbnail = thumbnailOf(picture(PAGE, boxes));
  const arrangement = { paper: { ...PAGE, printable: WHOLE_PAGE }, placements: [UPRIGHT], border };
  const printed = new InkMeter(thumbnail.maps.ink);
  const comparison = { documentInk, arrangement, printed, printedBox: scaleBox(thumbnail.box, PAGE) };
  return { comparison, printed, found: findPage(comparison, UPRIGHT) };
}

test.for([
  [turn(0), [100, 0, 250, 200], [130, 40, 210, 150], [175, 45, 205, 55]],
  [turn(1), [0, 100, 200, 250], [50, 130, 160, 210], [145, 175, 155, 205]],
  [turn(0, true), [100, 0, 250, 200], [140, 40, 220, 150], [145, 45, 175, 55]],
])(
  'a page that is %j at half size in %j has its ink in %j, and the end of its top bar in %j',
  ([transform, place, ink, bar]) => {
    const placement = { page: 0, box: box(place), ...transform };
    expect(edges(documentInk.inkBox(placement))).toEqual(ink);
    expect(Math.min(...documentInk.grid(placement, box(bar), 2, 'ink'))).toBeCloseTo(1);
  },
);

test.for([
  ['in its place', F, [50, 70, 230, 310], []],
  ['moved right', moved(F, 12, 0), [62, 70, 242, 310], []],
  ['moved up', moved(F, 0, -15), [50, 55, 230, 295], []],
  ['larger', scaled(F, 1.1), [55, 77, 253, 341], []],
  ['far away, from a guess', moved(F, 70, 90), [120, 160, 300, 400], [box([115, 165, 295, 400])]],
])('a page is located %s', ([, boxes, expected, guesses]) => {
  const window = box([50, 70, 230, 310]);
  const scorer = scorerOf([documentInk.grid(UPRIGHT, window, SEARCH_CELLS, 'ink')]);
  const located = locate(sheet(boxes).printed, scorer, window, guesses);
  expect(edges(located.box)).toEqual(near(expected));
  expect(located.score).toBeGreaterThan(0.97);
});

test('a score is 1 for lighter ink in the same places, 0 for no ink, and below 0 for ink elsewhere', () => {
  const half = (first, second) =>
    Float32Array.from({ length: SEARCH_CELLS ** 2 }, (_, at) => (at % 2 ? first : second));
  const score = scorerOf([half(1, 0)]);
  expect([score(half(0.25, 0)), score(half(0, 0))]).toEqual([expect.closeTo(1), 0]);
  expect(score(half(0, 1))).toBeLessThan(0);
});

test.for([
  ['moved by 4 pt', moved(F, 4, -4), true, true],
  ['moved right by 16 pt', moved(F, 16, 0), true, false],
  ['moved up by 16 pt', moved(F, 0, -16), true, false],
  ['moved by 16 pt, in data that names no paper', moved(F, 16, 0), false, true],
  ['smaller by a tenth', moved(scaled(F, 0.9), 14, 19), true, false],
])('whether a page that is %s is in its place', ([, boxes, namesPaper, expected]) => {
  const pages = findPagesInPlace(sheet(boxes).comparison, { number: 1, hasExactOrigin: true, namesPaper });
  expect(pages !== undefined).toBe(expected);
});

test('a mirrored page matches another turn better', () => {
  const mirrored = F.map(([left, top, right, bottom]) => [280 - right, top, 280 - left, bottom]);
  const matchesOther = ({ comparison, found }) => anotherPageMatchesBetter(comparison, found);
  expect([sheet(F), sheet(mirrored)].map(matchesOther)).toEqual([false, true]);
});

test.for([
  ['all its ink', F, false, undefined],
  ['all its ink, moved', moved(F, 20, 30), false, undefined],
  ['no dot', [STEM, TOP, BAR], true, undefined],
  ['a blot below it', [...F, [100, 340, 130, 360]], false, near([100, 340, 130, 360])],
  ['a blot at its right', [...F, [250, 150, 270, 180]], false, near([250, 150, 270, 180])],
])('missing and stray ink on a page with %s', ([, boxes, isMissing, stray]) => {
  const { comparison, found } = sheet(boxes);
  expect([hasMissingPart(comparison, found), edges(findStrayInk(comparison, [found]))]).toEqual([isMissing, stray]);
});

const BORDER = { left: [2, 2, 3, 398], top: [2, 2, 298, 3], right: [297, 2, 298, 398], bottom: [2, 397, 298, 398] };

test.for([
  [{}, []],
  [{ left: [0, 0, 0, 0] }, ['left']],
  [{ bottom: [0, 0, 0, 0] }, ['bottom']],
  [{ top: [2, 2, 150, 3], right: [297, 200, 298, 398] }, ['top', 'right']],
])('a border with the lines %j lacks the sides %j', ([lines, sides]) => {
  const { comparison, found } = sheet([...F, ...Object.values({ ...BORDER, ...lines })], true);
  expect([sidesWithoutBorder(comparison, found, true), findStrayInk(comparison, [found])]).toEqual([sides, undefined]);
});
