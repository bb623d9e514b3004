import type { InkMeter } from '../ink-map.js';
import { TRANSFORMS } from '../similarity.js';
import { enclose, grow, mapBox, overlap, sizeOf, type Box } from './boxes.js';
import type { DocumentInk } from './document-ink.js';
import { locate, scorerOf, SEARCH_CELLS, type Scorer } from './locate.js';
import type { Arrangement, Placement } from './model.js';

/** A printed sheet, and the arrangement that it is compared with, turned as the sheet is in the output. */
export interface SheetComparison {
  documentInk: DocumentInk;
  arrangement: Arrangement;
  printed: InkMeter;
  /** Around all ink of the printed sheet. */
  printedBox: Box;
}

export interface FoundPage {
  expected: Placement;
  /** The part of the sheet that should show the page's ink, and the part that does. */
  window: Box;
  seenWindow: Box;
  /** Where the whole page is. */
  box: Box;
  score: number;
}

/** The blank paper around a page's ink is compared too, up to this share of its sides. */
const SURROUND = 0.05;
/** Another page, or another turn, must score this much more to be taken as what was printed. */
const MIN_SCORE_GAP = 0.02;
/** Pages further apart in the document are not tried in each other's place. */
const MAX_PAGE_DISTANCE = 8;

/** The part of a page's ink that can print. Undefined if there is none. */
export function visibleInk(documentInk: DocumentInk, { paper }: Arrangement, placement: Placement): Box | undefined {
  const ink = documentInk.inkBox(placement);
  const clipped = ink && overlap(ink, placement.clip ?? ink);
  return clipped && overlap(clipped, paper.printable);
}

/** Around all ink that a sheet should have, with or without its borders. */
export function expectedInkBox(ink: DocumentInk, arrangement: Arrangement, withBorder: boolean): Box | undefined {
  const inkOf = (each: Placement) =>
    withBorder ? overlap(each.clip ?? each.box, arrangement.paper.printable) : visibleInk(ink, arrangement, each);
  const boxes = arrangement.placements.flatMap((each) => inkOf(each) ?? []);
  return boxes.length > 0 ? boxes.reduce(enclose) : undefined;
}

/** Looks for a page where it should be, and where it would be if all of the sheet's ink had moved together. */
export function findPage(
  comparison: SheetComparison,
  expected: Placement,
  previous?: FoundPage,
): FoundPage | undefined {
  const { documentInk, arrangement, printed, printedBox } = comparison;
  const window = windowOf(comparison, expected);
  if (!window) return undefined;
  const moved = [false, ...(arrangement.border ? [true] : [])]
    .flatMap((withBorder) => expectedInkBox(documentInk, arrangement, withBorder) ?? [])
    .map((inkBox) => mapBox(window, inkBox, printedBox));
  const beside = previous ? [mapBox(window, previous.window, previous.seenWindow)] : [];
  const { box, score } = locate(printed, scorerFor(documentInk, expected, window), window, [...moved, ...beside]);
  return { expected, window, seenWindow: box, box: mapBox(expected.box, window, box), score };
}

/** What may have been printed instead of a placement: its page in another turn, or a nearby page of the document. */
export function alternativesTo({ pages }: DocumentInk, placement: Placement): Placement[] {
  const turns = TRANSFORMS.filter(
    ({ quarterTurns, mirrored }) => quarterTurns !== placement.quarterTurns || mirrored !== placement.mirrored,
  );
  const others = [...pages.keys()].filter(
    (page) => page !== placement.page && Math.abs(page - placement.page) <= MAX_PAGE_DISTANCE,
  );
  return [...turns.map((turn) => ({ ...placement, ...turn })), ...others.map((page) => ({ ...placement, page }))];
}

/** Whether what was found is more like another page, or like the same one in another turn. */
export function anotherPageMatchesBetter({ documentInk, printed }: SheetComparison, found: FoundPage): boolean {
  const seen = printed.grid(found.seenWindow, SEARCH_CELLS);
  return alternativesTo(documentInk, found.expected).some((other) =>
    isClearlyBetter(scorerFor(documentInk, other, found.window)(seen), found.score),
  );
}

/** Whether another page of the document would do as well in its place. */
export function anotherPageMatchesAsWell({ documentInk, printed }: SheetComparison, found: FoundPage): boolean {
  const seen = printed.grid(found.seenWindow, SEARCH_CELLS);
  return alternativesTo(documentInk, found.expected)
    .filter(({ page }) => page !== found.expected.page)
    .some((other) => !isClearlyBetter(found.score, scorerFor(documentInk, other, found.window)(seen)));
}

/** Where a page's border goes. */
export function frameOf({ expected, window, seenWindow }: FoundPage): Box {
  return mapBox(expected.clip ?? expected.box, window, seenWindow);
}

export function isClearlyBetter(score: number, other: number): boolean {
  return score > other + MIN_SCORE_GAP;
}

// A printer with no halftones shows only the dark parts.
function scorerFor(documentInk: DocumentInk, placement: Placement, window: Box): Scorer {
  return scorerOf((['ink', 'dark'] as const).map((form) => documentInk.grid(placement, window, SEARCH_CELLS, form)));
}

/** The part of the sheet to compare. It ends where ink is cut off, since PostScript and PDF still hold that ink. */
function windowOf({ documentInk, arrangement }: SheetComparison, placement: Placement): Box | undefined {
  const [ink, visible] = [documentInk.inkBox(placement), visibleInk(documentInk, arrangement, placement)];
  if (!ink || !visible) return undefined;
  const { width, height } = sizeOf(visible);
  const grown = grow(visible, width * SURROUND, height * SURROUND);
  // On a shared sheet, the next page starts where this one ends.
  const wide = (arrangement.placements.length > 1 && overlap(grown, placement.clip ?? placement.box)) || grown;
  const side = (name: keyof Box) => (Math.abs(visible[name] - ink[name]) < 1 ? wide : visible)[name];
  return { left: side('left'), top: side('top'), right: side('right'), bottom: side('bottom') };
}
