import { isFinding, type Diagnostic } from '../../model/finding.js';
import { InkMeter } from '../ink-map.js';
import { wantsMirror } from '../orientation.js';
import type { PrintedPage, CheckInput } from '../printout.js';
import { isTwoSided } from '../request.js';
import { MIN_SIMILARITY, TRANSFORMS } from '../similarity.js';
import { isSameSize, shapeOf } from '../sizes.js';
import type { Transform } from '../transform.js';
import { scaleBox, sizeOf, type Box } from './boxes.js';
import { checkInk, describeMismatch, findPagesInPlace, type PrintedSheet } from './compare-sheet.js';
import { DocumentInk } from './document-ink.js';
import { expectedInkBox, visibleInk, type SheetComparison } from './find-page.js';
import type { Arrangement, ExpectedSheet } from './model.js';
import { turnArrangement } from './turn.js';

/** A printed sheet whose pages are in their places. */
export interface SheetMatch {
  /** How the whole sheet is turned in the output. */
  turn: Transform;
  diagnostics: Diagnostic[];
  /** A page is only roughly like the document's. */
  isRough?: boolean;
}

/** Of a sheet's arrangements in all their turns, only those whose ink lies nearest to the printed ink are tried. */
const MAX_TRIED = 160;
/** How many arrangements are tried for a finding's message, when none of them matches. */
const MAX_DESCRIBED = 12;

/** Compares printed sheets with expected ones, each pair at most once. */
export class SheetMatcher {
  private readonly documentInk: DocumentInk;
  private readonly matches = new Map<PrintedPage, Map<ExpectedSheet, SheetMatch | undefined>>();

  constructor(protected readonly input: CheckInput) {
    this.documentInk = new DocumentInk(input.document);
  }

  /** Whether any arrangement of the sheet has ink. */
  isInked(sheet: ExpectedSheet): boolean {
    const hasInk = (arrangement: Arrangement) =>
      arrangement.placements.some((each) => arrangement.border || visibleInk(this.documentInk, arrangement, each));
    return sheet.some(hasInk);
  }

  /** Whether the page is on a paper for which the sheet has an arrangement. */
  knowsPaper(page: PrintedPage, sheet: ExpectedSheet): boolean {
    return sheet.some((arrangement) => isOnPaper(page, arrangement));
  }

  match(page: PrintedPage, sheet: ExpectedSheet): SheetMatch | undefined {
    const known = this.matches.get(page) ?? new Map<ExpectedSheet, SheetMatch | undefined>();
    this.matches.set(page, known);
    if (!known.has(sheet)) known.set(sheet, this.search(page, sheet));
    return known.get(sheet);
  }

  describe(page: PrintedPage, sheet: ExpectedSheet): Diagnostic {
    const comparisons = this.comparisons(page, sheet);
    const asSent = ({ turn }: { turn: Transform }) => Number(turn.mirrored) * 2 + Number(turn.quarterTurns > 1);
    const plainest = Math.min(...comparisons.map(asSent));
    // The front of a sheet is described as it is in the output.
    const tried = comparisons.filter((each) => this.isBack(page) || asSent(each) === plainest);
    return describeMismatch(tried.slice(0, MAX_DESCRIBED), sheetOf(page));
  }

  protected search(page: PrintedPage, sheet: ExpectedSheet): SheetMatch | undefined {
    let best: (SheetMatch & { score: number }) | undefined;
    const rank = ({ diagnostics }: SheetMatch) =>
      diagnostics.some(isFinding) ? 2 : Number(diagnostics.some(({ check }) => check === 'layout'));
    for (const comparison of this.comparisons(page, sheet).slice(0, MAX_TRIED)) {
      const pages = findPagesInPlace(comparison, sheetOf(page));
      if (!pages?.length && !(pages && comparison.arrangement.border)) continue;
      const score = Math.min(...pages.map((found) => found.score));
      const match = {
        score,
        isRough: score < MIN_SIMILARITY,
        turn: comparison.turn,
        diagnostics: checkInk(comparison, sheetOf(page), pages),
      };
      if (!best || rank(match) < rank(best) || (rank(match) === rank(best) && score > best.score)) best = match;
      if (rank(best) === 0) break;
    }
    return best;
  }

  private comparisons(page: PrintedPage, sheet: ExpectedSheet): (SheetComparison & { turn: Transform })[] {
    const { documentInk } = this;
    const { box, maps } = page.thumbnail;
    if (!box || !maps) return [];
    const printed = new InkMeter(maps.ink);
    const printedBox = scaleBox(box, page.thumbnail);
    return sheet
      .filter((each) => isOnPaper(page, each))
      .flatMap((each) =>
        this.turnsOf(page, each).map((turn) => {
          const arrangement = turnArrangement(each, turn);
          // A border may be cut off or missing.
          const distances = [false, arrangement.border ?? false].map((withBorder) =>
            distanceOf(expectedInkBox(documentInk, arrangement, withBorder), printedBox),
          );
          return { documentInk, arrangement, printed, printedBox, turn, distance: Math.min(...distances) };
        }),
      )
      .sort((a, b) => a.distance - b.distance);
  }

  // A driver turns the sheet to suit the paper feed, and flips a back to suit the duplexer.
  protected turnsOf(page: PrintedPage, { paper }: Arrangement): Transform[] {
    const { request, printout } = this.input;
    const mayMirror = this.isBack(page) || wantsMirror(request) || (printout.stage && page.dots);
    const crossing = page.paper ? shapeOf(page.paper) * shapeOf(paper) : 0;
    return TRANSFORMS.filter(
      ({ quarterTurns, mirrored }) => (mayMirror || !mirrored) && crossing !== (quarterTurns % 2 === 1 ? 1 : -1),
    );
  }

  private isBack({ number }: PrintedPage): boolean {
    return number % 2 === 0 && isTwoSided(this.input.request);
  }
}

// Plotters are told the printable area.
function isOnPaper(page: PrintedPage, { paper }: Arrangement): boolean {
  return !page.paper || isSameSize(page.paper, paper) || isSameSize(page.paper, sizeOf(paper.printable));
}

export function sheetOf({ number, resolution, dots, paper }: PrintedPage): PrintedSheet {
  return { number, hasExactOrigin: !resolution && !dots, namesPaper: paper !== undefined };
}

/** A difference in size counts more than a shift, which may only be another origin. */
function distanceOf(expected: Box | undefined, seen: Box): number {
  if (!expected) return Number.MAX_VALUE;
  const [a, b] = [sizeOf(expected), sizeOf(seen)];
  const shift = Math.abs(expected.left - seen.left) + Math.abs(expected.top - seen.top);
  return Math.abs(a.width - b.width) + Math.abs(a.height - b.height) + shift / 2;
}
