import type { Size } from '../../picture/picture.js';
import type { InkMeter } from '../ink-map.js';
import type { TextPage } from './break-into-pages.js';

/** The top left corner of a page's first cell, in points. */
export interface Origin {
  x: number;
  y: number;
}

export interface LineMatch extends Origin {
  /** Cells that are empty and should not be, or the other way round, and lines whose letters have the wrong heights. */
  errors: number;
  /** The first line with an error. It is outside the page's lines if there is ink above or below them. */
  wrong?: { row: number; isMissing: boolean };
}

/** Limits on the ink in a character's cell, as shares of its area. */
const [MIN_LETTER_INK, MIN_MARK_INK, MAX_STRAY_INK] = [0.01, 0.001, 0.005];
const LETTER = /[\p{L}\p{N}]/u;
/** Characters that are tall or short in every font. Other letters, such as i and t, are in between. */
const [TALL, SHORT] = [/[A-Z0-9bdfhkl]/, /[acegmnopqrsuvwxyz]/];
/** How much higher tall letters must reach than short ones, as a share of a line's height. */
const MIN_HEIGHT_GAP = 0.04;
/** How many places within a cell are tried for its edge. */
const STEPS = 12;

/**
 * Finds a page's lines in a picture without knowing the font: each character must have ink in its cell, each space must
 * have none, and tall letters must reach higher than short ones. `expected` is tried besides where the ink starts.
 */
export function findLines(map: InkMeter, page: TextPage, cell: Size, expected: Origin): LineMatch {
  const firstRow = page.findIndex((line) => line !== '');
  const firstColumn = Math.min(...page.map((line) => (line === '' ? Infinity : line.search(/\S/))));
  const x = findCellEdge(map, cell.width) - firstColumn * cell.width;
  const origins = Array.from({ length: STEPS + 1 }, (_, step) => ({
    x,
    y: map.box.top - (firstRow + step / STEPS) * cell.height,
  }));
  const inPlace = { x: x + Math.round((expected.x - x) / cell.width) * cell.width, y: expected.y };
  let fewest = Infinity;
  const matches = [inPlace, ...origins].map((origin) => {
    const match = compareCells(map, page, cell, origin, fewest);
    fewest = Math.min(fewest, match.errors);
    return match;
  });
  const best = matches.filter(({ errors }) => errors === fewest);
  const origin = { x: middle(best.map(({ x }) => x)), y: middle(best.map(({ y }) => y)) };
  if (fewest > 0) return { ...best[0], ...origin, errors: fewest };
  const rows = page.flatMap((line, row) => (hasRightHeights(map, line, cell, origin, row) ? [] : [row]));
  return { ...origin, errors: rows.length, wrong: rows.map((row) => ({ row, isMissing: false }))[0] };
}

/** The left edge of the first cell with ink: the edges of all cells are where the least ink is. */
function findCellEdge(map: InkMeter, width: number): number {
  const { left, top, right, bottom } = map.box;
  const tried = Array.from({ length: STEPS }, (_, step) => {
    const edge = left + (0.1 - (0.7 * step) / STEPS) * width;
    let ink = 0;
    for (let x = edge; x < right + width; x += width)
      ink += map.mean({ left: x - 0.15 * width, top, right: x + 0.15 * width, bottom });
    return { edge, ink };
  });
  const least = Math.min(...tried.map(({ ink }) => ink));
  return middle(tried.filter(({ ink }) => ink <= least + 1e-6).map(({ edge }) => edge));
}

function middle(values: number[]): number {
  return (Math.min(...values) + Math.max(...values)) / 2;
}

/** Counts the cells whose ink does not fit their character, and gives up after more than `limit`. */
function compareCells(
  map: InkMeter,
  page: TextPage,
  { width, height }: Size,
  { x, y }: Origin,
  limit: number,
): LineMatch {
  const { left, top, right, bottom } = map.box;
  const [firstColumn, lastColumn] = [Math.min(0, Math.floor((left - x) / width)), Math.floor((right - x) / width)];
  const lastRow = Math.max(page.length - 1, Math.floor((bottom - y) / height));
  const [xAt, yAt] = [(column: number) => x + column * width, (row: number) => y + row * height];
  const match: LineMatch = { x, y, errors: 0 };
  for (let row = Math.min(0, Math.floor((top - y) / height)); row <= lastRow && match.errors <= limit; row++) {
    const line = page[row] ?? '';
    const ink = (column: number, side: number, from: number, to: number) =>
      map.mean({
        left: xAt(column + side),
        top: yAt(row + from),
        right: xAt(column + 1 - side),
        bottom: yAt(row + to),
      });
    let [missing, stray] = [0, 0];
    for (let column = firstColumn; column <= Math.max(lastColumn, line.length - 1); column++) {
      const character = line[column] ?? ' ';
      // Accents and descenders reach into the next line, so only the middle of an empty cell must be blank.
      if (character === ' ') stray += Number(ink(column, 0.25, 0.3, 0.75) > MAX_STRAY_INK);
      else if (LETTER.test(character)) missing += Number(ink(column, 0.15, 0.3, 0.8) < MIN_LETTER_INK);
      else missing += Number(ink(column, 0.2, 0.1, character === '_' ? 1.15 : 0.9) < MIN_MARK_INK);
    }
    match.errors += missing + stray;
    if (missing + stray > 0) match.wrong ??= { row, isMissing: stray === 0 };
  }
  return match;
}

/** Tells apart lines whose words have the same lengths. */
function hasRightHeights(map: InkMeter, line: string, { width, height }: Size, { x, y }: Origin, row: number): boolean {
  const topOf = (column: number) => {
    const [left, base] = [x + (column + 0.1) * width, y + (row + 0.6) * height];
    const right = left + 0.8 * width;
    const hasInk = (share: number) =>
      map.mean({ left, top: base - (share + 0.05) * height, right, bottom: base - share * height }) > MIN_LETTER_INK;
    let share = 0;
    while (share < 0.7 && (hasInk(share) || hasInk(share + 0.05))) share += 0.025;
    return share;
  };
  const [tall, short] = [TALL, SHORT].map((kind) => {
    const tops = [...line].flatMap((character, column) => (kind.test(character) ? [topOf(column)] : []));
    return tops.reduce((sum, each) => sum + each, 0) / tops.length;
  }) as [number, number];
  return Number.isNaN(tall - short) || tall - short >= MIN_HEIGHT_GAP;
}
