import { finding, type Diagnostic } from '../../model/finding.js';
import { MIN_PARTIAL_SIMILARITY, MIN_SIMILARITY } from '../similarity.js';
import { alignIn, scaleToFit, sizeOf, turnSize, type Box } from './boxes.js';
import {
  alternativesTo,
  anotherPageMatchesAsWell,
  anotherPageMatchesBetter,
  findPage,
  frameOf,
  isClearlyBetter,
  type FoundPage,
  type SheetComparison,
} from './find-page.js';
import { findStrayInk, hasMissingPart, sidesWithoutBorder } from './ink-faults.js';
import type { Placement } from './model.js';

/** How far a page's side may be from its expected length: a share of it, plus points. */
const [SIZE_SHARE, SIZE_POINTS] = [0.03, 3];
/** Where the data names no paper, it counts from wherever the printer starts, which the PPD's margins only suggest. */
export const PLACE_POINTS_WITHOUT_PAPER = 24;
const PLACE_POINTS = 8;

export interface PrintedSheet {
  /** From 1, in the output. */
  number: number;
  /** PostScript and PDF count from the paper's corner. Other languages may count from that of the printable area. */
  hasExactOrigin: boolean;
  namesPaper: boolean;
}

/** Returns the sheet's pages if each is in its place, and stops at the first that is not. */
export function findPagesInPlace(comparison: SheetComparison, sheet: PrintedSheet): FoundPage[] | undefined {
  const pages: FoundPage[] = [];
  for (const placement of comparison.arrangement.placements) {
    const found = findPage(comparison, placement, pages.at(-1));
    if (found && !isRight(comparison, sheet, found)) return undefined;
    if (found) pages.push(found);
  }
  return pages;
}

/** Looks for missing ink, stray ink and missing borders on a sheet whose pages are in their places. */
export function checkInk(
  comparison: SheetComparison,
  { number, hasExactOrigin }: PrintedSheet,
  pages: FoundPage[],
): Diagnostic[] {
  const nameOf = ({ expected }: FoundPage) => `page ${expected.page + 1}`;
  const incomplete = pages.find((found) => hasMissingPart(comparison, found));
  if (incomplete)
    return [finding('blank', `all that is dark on ${nameOf(incomplete)} of the document`, 'a part of it left blank')];
  const stray = findStrayInk(comparison, pages);
  if (stray) return [finding('layout', `no ink beside the pages of sheet ${number}`, `ink at ${boxText(stray)}`)];
  const rough = pages.find(({ score }) => score < MIN_SIMILARITY);
  if (rough) return [{ check: 'layout', why: `sheet ${number} is only roughly like ${nameOf(rough)}` }];
  const borders = (comparison.arrangement.border ? pages : []).flatMap((found): Diagnostic[] => {
    const sides = sidesWithoutBorder(comparison, found, hasExactOrigin);
    if (!sides) return [{ check: 'layout', why: 'the ink of a page leaves no room to see its border' }];
    const expected = `a border around ${nameOf(found)} at ${boxText(frameOf(found))} on sheet ${number}`;
    return sides.length > 0 ? [finding('layout', expected, `none at its ${sides.join(', ')}`)] : [];
  });
  if (borders.length > 0 || !pages.some((found) => anotherPageMatchesAsWell(comparison, found))) return borders;
  return [{ check: 'pages', why: 'the pages were counted, but cannot be told apart' }];
}

/** Says where the first misplaced page should be and what is there, for the arrangement that is most like the sheet. */
export function describeMismatch(comparisons: SheetComparison[], sheet: PrintedSheet): Diagnostic {
  const tried = comparisons.map((comparison) => {
    const pages = comparison.arrangement.placements.flatMap((each) => findPage(comparison, each) ?? []);
    const misplaced = pages.filter((found) => !isRight(comparison, sheet, found));
    const score = pages.reduce((sum, found) => sum + found.score, 0) / pages.length;
    return { comparison, wrong: misplaced[0] ?? pages[0], right: pages.length - misplaced.length, score };
  });
  const { comparison, wrong } = tried.reduce((best, each) => {
    if (each.right !== best.right) return each.right > best.right ? each : best;
    return each.score > Math.max(MIN_SIMILARITY, best.score + 0.1) ? each : best;
  });
  const ink = `ink at ${boxText(comparison.printedBox)}`;
  if (!wrong) return finding('layout', `no ink on sheet ${sheet.number}`, ink);
  const seen = alternativesTo(comparison.documentInk, wrong.expected)
    .flatMap((other) => inOwnShape(comparison, other))
    .flatMap((other) => {
      const placements = comparison.arrangement.placements.map((each) => (each === wrong.expected ? other : each));
      return findPage({ ...comparison, arrangement: { ...comparison.arrangement, placements } }, other) ?? [];
    })
    .reduce((first, each) => (isClearlyBetter(each.score, first.score) ? each : first), wrong);
  const otherInk = comparison.printed.mean(wrong.window) === 0 ? `no ink there, and ${ink}` : `other ${ink}`;
  return finding(
    'layout',
    `${placementText(wrong.expected)} on sheet ${sheet.number}`,
    seen.score >= MIN_SIMILARITY ? placementText({ ...seen.expected, box: seen.box }) : otherInk,
  );
}

/** Gives another page its own shape in the expected page's box: fitted to that place, or with the same area. */
function inOwnShape({ documentInk, arrangement }: SheetComparison, other: Placement): Placement[] {
  const size = turnSize(documentInk.pages[other.page] ?? sizeOf(other.box), other.quarterTurns);
  const { width, height } = sizeOf(other.box);
  const place = arrangement.placements.length > 1 ? other.box : arrangement.paper.printable;
  return [
    { ...other, box: alignIn(place, size, scaleToFit(size, place)) },
    { ...other, box: alignIn(other.box, size, Math.sqrt((width * height) / (size.width * size.height))) },
  ];
}

function isRight(comparison: SheetComparison, sheet: PrintedSheet, found: FoundPage): boolean {
  return (
    found.score >= MIN_PARTIAL_SIMILARITY &&
    isInPlace(comparison, sheet, found) &&
    !anotherPageMatchesBetter(comparison, found)
  );
}

function isInPlace({ arrangement: { paper } }: SheetComparison, sheet: PrintedSheet, found: FoundPage): boolean {
  const { window, seenWindow } = found;
  const axes = [
    ['left', 'right', 'width'],
    ['top', 'bottom', 'height'],
  ] as const;
  return axes.every(([start, end, side]) => {
    const unprintable = Math.max(paper.printable[start], paper[side] - paper.printable[end]);
    const margin = sheet.hasExactOrigin ? 0 : unprintable;
    const shift = (seenWindow[start] + seenWindow[end] - window[start] - window[end]) / 2;
    const [length, seenLength] = [sizeOf(window)[side], sizeOf(seenWindow)[side]];
    return (
      Math.abs(shift) <= (sheet.namesPaper ? PLACE_POINTS : PLACE_POINTS_WITHOUT_PAPER) + margin &&
      Math.abs(seenLength - length) <= SIZE_POINTS + SIZE_SHARE * length
    );
  });
}

const TURNS = ['upright', 'turned right', 'upside down', 'turned left'];

/** Describes a placement, from the top left corner, as in `page 2 turned left at x 18 to 577, y 36 to 421 pt`. */
function placementText({ page, quarterTurns, mirrored, box }: Placement): string {
  return `page ${page + 1} ${mirrored ? 'mirrored and ' : ''}${TURNS[quarterTurns]} at ${boxText(box)}`;
}

function boxText({ left, top, right, bottom }: Box): string {
  return `x ${Math.round(left)} to ${Math.round(right)}, y ${Math.round(top)} to ${Math.round(bottom)} pt`;
}
