import { expect, test } from 'vitest';
import { findLines } from '../../../harness/check/text/find-lines.js';
import { pageInkOf } from '../../../harness/check/text/text-matcher.js';
import { thumbnailOf } from '../../../harness/check/thumbnail.js';
import { edges, picture, size, turn } from '../geometry.js';

const CELL = size(12, 20);
const ORIGIN = { x: 48, y: 60 };
const LINES = ['The hall has', '  a door.', '', 'One more'];

function inkOf(page, transform = turn(0)) {
  return pageInkOf(page, thumbnailOf(page).box, transform);
}

/** Each character is a black block on the baseline: a tall letter, a short one or a full stop. */
function printed(lines, { x, y } = ORIGIN) {
  const blocks = lines.flatMap((line, row) =>
    [...line].flatMap((character, column) => {
      const [left, top] = [x + column * CELL.width, y + row * CELL.height];
      const height = /[A-Zbdfhkl]/.test(character) ? 13 : character === '.' ? 3 : 9;
      return character === ' ' ? [] : [[left + 2, top + 16 - height, left + 10, top + 16]];
    }),
  );
  return inkOf(picture(size(300, 240), blocks));
}

// At 144 dpi the page is 100 × 150 pt, and its ink lies at [10, 20, 40, 30] and [10, 30, 20, 60].
test.for([
  [turn(0), [10, 20, 40, 60], [30, 20, 40, 30], [30, 50, 40, 60]],
  [turn(1), [90, 10, 130, 40], [120, 30, 130, 40], [90, 30, 100, 40]],
  [turn(0, true), [60, 20, 90, 60], [60, 20, 70, 30], [60, 50, 70, 60]],
])('after %j the ink lies in %j, fills %j and leaves %j blank', ([transform, around, black, white]) => {
  const ink = inkOf(
    picture(
      size(200, 300),
      [
        [20, 40, 80, 60],
        [20, 60, 40, 120],
      ],
      144,
    ),
    transform,
  );
  const mean = ([left, top, right, bottom]) => ink.mean({ left, top, right, bottom });
  expect([edges(ink.box), mean(black), mean(white)]).toEqual([around, expect.closeTo(1), expect.closeTo(0)]);
});

test.for([
  [LINES, ORIGIN],
  [LINES, { x: 77, y: 60 }],
  [LINES, { x: 48, y: 27 }],
  [['', '', '   Far below', '    and in'], ORIGIN],
  [['', '', '   Far below', '    and in'], { x: 17, y: 93 }],
])('%j is found at %j', ([lines, origin]) => {
  const { x, y, errors } = findLines(printed(lines, origin), lines, CELL, ORIGIN);
  expect(errors).toBe(0);
  expect(Math.abs(x - origin.x)).toBeLessThanOrEqual(1);
  expect(Math.abs(y - origin.y)).toBeLessThanOrEqual(4);
});

test.for([
  ['a lost letter', LINES.with(3, 'One mo e'), 1, { row: 3, isMissing: true }],
  ['a lost full stop', LINES.with(1, '  a door'), 1, { row: 1, isMissing: true }],
  ['a lost line', LINES.with(3, ''), 7, { row: 3, isMissing: true }],
  ['a letter in a space', LINES.with(0, 'Thexhall has'), 1, { row: 0, isMissing: false }],
  ['a letter after the longest line', LINES.with(0, 'The hall hasx'), 1, { row: 0, isMissing: false }],
  ['a word in an empty line', LINES.with(2, 'No'), 2, { row: 2, isMissing: false }],
  ['a line below the last', [...LINES, 'THE'], 3, { row: 4, isMissing: false }],
  ['a line above the first', ['up', ...LINES], 2, { row: -1, isMissing: false }, { x: 48, y: 40 }],
  ['other words of the same lengths', LINES.with(3, 'all hold'), 1, { row: 3, isMissing: false }],
])('%s is found', ([, lines, errors, wrong, origin]) => {
  expect(findLines(printed(lines, origin), LINES, CELL, ORIGIN)).toMatchObject({ errors, wrong });
});

// A known bug: the search moves the cells up by 0.4 of a line, and then looks for stray ink only above short letters.
test.fails('short letters in an empty line are found', () => {
  expect(findLines(printed(['HALL', 'no more', 'DOOR']), ['HALL', '', 'DOOR'], CELL, ORIGIN).errors).toBeGreaterThan(0);
});
