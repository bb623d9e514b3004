import { MIN_SCALE, MISSING_CELLS } from '../page-counts.js';
import { countUncovered } from '../similarity.js';
import { CELLS } from '../thumbnail.js';
import { enclose, grow, mapBox, overlap, sizeOf, type Box } from './boxes.js';
import { frameOf, type SheetComparison, type FoundPage } from './find-page.js';

const STRAY_GRID = 64;
const MIN_STRAY_CELLS = 3;
/** The least mean ink of a cell that a hairline crosses. */
const HAIRLINE_INK = 0.004;
/** In points: how far ink may be from where its page was found. */
const SLACK = 6;
const BORDER_SEGMENTS = 12;

/** Whether a dark part of a page has no ink where the page was found. */
export function hasMissingPart({ documentInk, printed }: SheetComparison, found: FoundPage): boolean {
  const { expected, window, seenWindow } = found;
  const original = documentInk.pages[expected.page];
  const { width, height } = sizeOf(expected.box);
  const isLarge = original && width * height >= MIN_SCALE ** 2 * original.width * original.height;
  // On a small page, a printer's dots may be too coarse for thin marks.
  const dark = documentInk.grid(expected, window, CELLS, 'dark').map((share) => (isLarge || share > 0.5 ? share : 0));
  return countUncovered(dark, printed.grid(seenWindow, CELLS)) >= MISSING_CELLS;
}

/** Returns the box around any ink that belongs to none of the pages. */
export function findStrayInk(
  { documentInk, arrangement, printed, printedBox }: SheetComparison,
  pages: FoundPage[],
): Box | undefined {
  const allowed = arrangement.placements.flatMap((placement) => {
    const found = pages.find(({ expected }) => expected === placement) ?? pages[0];
    const ink = documentInk.inkBox(placement);
    const clipped = ink && overlap(ink, placement.clip ?? ink);
    const border = arrangement.border ? edgesOf(placement.clip ?? placement.box) : [];
    const { width, height } = sizeOf(placement.box);
    return [...(clipped ? [clipped] : []), ...border]
      .map((box) => (found ? mapBox(box, found.window, found.seenWindow) : box))
      .map((box) => grow(box, SLACK + 0.01 * width, SLACK + 0.01 * height));
  });
  if (arrangement.border && arrangement.placements.length === 1)
    allowed.push(...edgesOf(printedBox).map((edge) => grow(edge, SLACK)));
  const cells = { left: 0, top: 0, right: STRAY_GRID, bottom: STRAY_GRID };
  const stray = [...printed.grid(printedBox, STRAY_GRID)].flatMap((ink, at) => {
    if (ink < HAIRLINE_INK) return [];
    const [left, top] = [at % STRAY_GRID, Math.floor(at / STRAY_GRID)];
    const cell = mapBox({ left, top, right: left + 1, bottom: top + 1 }, cells, printedBox);
    return allowed.some((box) => overlap(box, cell)) ? [] : [cell];
  });
  return stray.length >= MIN_STRAY_CELLS ? stray.reduce(enclose) : undefined;
}

/**
 * The sides of a page that have no line between its ink and its edge. Undefined if the ink leaves no room to look.
 * A page that is alone on its sheet may have its border around the printable area.
 */
export function sidesWithoutBorder(
  comparison: SheetComparison,
  found: FoundPage,
  hasExactOrigin: boolean,
): (keyof Box)[] | undefined {
  const { documentInk, arrangement, printed, printedBox } = comparison;
  const { step } = printed.map;
  const ink = mapBox(documentInk.inkBox(found.expected) ?? found.window, found.window, found.seenWindow);
  const frame = frameOf(found);
  const around = grow(arrangement.placements.length > 1 ? frame : enclose(frame, printedBox), SLACK);
  // PostScript and PDF may hold a line where the printer cannot print it.
  const outer = (hasExactOrigin && overlap(around, arrangement.paper.printable)) || around;
  const inner = grow(ink, 3 * step);
  const printable = mapBox(arrangement.paper.printable, found.window, found.seenWindow);
  const along = overlap(ink, printable) ?? ink;
  const hasLine = (side: keyof Box, at: number) =>
    [...Array(BORDER_SEGMENTS).keys()].every((n) => printed.mean(segmentOf(along, side, at, step, n)) > HAIRLINE_INK);
  const sides = (['left', 'top', 'right', 'bottom'] as const).flatMap((side) => {
    const outward = side === 'left' || side === 'top' ? -1 : 1;
    const room = (edge: Box) => (edge[side] - inner[side]) * outward;
    if (Math.min(room(frame), room(printable)) < SLACK / 2) return [];
    const places = Array.from({ length: Math.floor(room(outer) / step) }, (_, n) => inner[side] + outward * n * step);
    return [{ side, isDrawn: places.some((at) => hasLine(side, at)) }];
  });
  return sides.length > 0 ? sides.filter(({ isDrawn }) => !isDrawn).map(({ side }) => side) : undefined;
}

function edgesOf(box: Box): Box[] {
  const { left, top, right, bottom } = box;
  return [
    { ...box, right: left },
    { ...box, bottom: top },
    { ...box, left: right },
    { ...box, top: bottom },
  ];
}

/** One of the parts of a line along `side` of a box. The line lies at `at`, and reaches `step` to either side. */
function segmentOf(box: Box, side: keyof Box, at: number, step: number, index: number): Box {
  const part = (start: number, end: number, n: number) => start + n * ((end - start) / BORDER_SEGMENTS);
  const { left, top, right, bottom } = box;
  return side === 'left' || side === 'right'
    ? { left: at - step, right: at + step, top: part(top, bottom, index), bottom: part(top, bottom, index + 1) }
    : { top: at - step, bottom: at + step, left: part(left, right, index), right: part(left, right, index + 1) };
}
