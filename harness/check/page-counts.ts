import { finding, type Diagnostic } from '../model/finding.js';
import { plural } from '../system/text/printable.js';
import { mayCrop } from './cropping.js';
import { pjlValue, type Printout, type CheckInput } from './printout.js';
import { isTwoSided } from './request.js';
import { MIN_PARTIAL_SIMILARITY, MIN_SIMILARITY, similarityOf, unmatchedCells } from './similarity.js';
import { shortSide } from './sizes.js';

/** How many cells must lack their ink for a part of a page to be missing: a word or two of large text. */
export const MISSING_CELLS = 4;
/** On a page that is printed smaller than this, a printer's dots may be too coarse for the document's marks. */
export const MIN_SCALE = 0.45;

/** The checks `blank`, `pages` and `copies`, which all count the same pages. */
export function checkCounts(input: CheckInput): Diagnostic[] {
  const { request, document } = input;
  const wanted = request.pages.filter((index) => document[index]?.box);
  const sets = countSets(input, request.pages.length, wanted.length);
  if (typeof sets !== 'number') return [sets];
  return [
    ...checkPadding(input, request.pages.length, sets),
    ...checkOrder(input, wanted, sets),
    ...checkCopies(input, sets),
    ...checkMissingParts(input),
  ];
}

/** How often the output repeats a copy of `count` pages, of which `withInk` are not blank. */
export function countSets({ request, printout }: CheckInput, count: number, withInk: number): number | Diagnostic {
  const { pages, inked } = printout;
  if (withInk === 0) return { check: 'pages', why: 'the pages asked for are blank in the document' };
  if (inked.length === 0)
    return finding('blank', `ink on ${plural(withInk, 'page')}`, plural(pages.length, 'blank page'));
  if (inked.length % withInk === 0) return inked.length / withInk;
  if (pages.length > inked.length && pages.length % count === 0)
    return finding('blank', 'ink on every page', `page ${pages.find(({ thumbnail }) => !thumbnail.box)?.number} blank`);
  const copies = request.copies > 1 ? ` in each of ${request.copies} copies` : '';
  return finding('pages', `${plural(count, 'page')}${copies}`, String(pages.length));
}

// On two-sided paper each copy may be padded to a whole sheet.
export function checkPadding(input: CheckInput, count: number, sets: number, mayAddBlank = false): Diagnostic[] {
  const { request, printout } = input;
  const { pages } = printout;
  const isDuplex = isTwoSided(request) || pages.some(({ duplex = 'none' }) => duplex !== 'none');
  const padded = count + Number(mayAddBlank);
  if (pages.length <= (padded + (isDuplex ? padded % 2 : 0)) * sets) return [];
  return [finding('pages', plural(count * sets, 'page'), `${pages.length}, the others blank`)];
}

function checkOrder({ request, document, printout }: CheckInput, wanted: number[], sets: number): Diagnostic[] {
  const seen = printout.inked.map(({ match }) => (match && match.score >= MIN_SIMILARITY ? match.index : NaN));
  if (document.filter(({ box }) => box).length < 2) return [];
  const isDistinct = document.every((page, index) => {
    const next = document[(index + 1) % document.length];
    return !page.box || !next?.box || similarityOf(page, next).score < 0.9;
  });
  if (!isDistinct || document.some((page) => mayCrop(request, page)) || seen.some(Number.isNaN))
    return [{ check: 'pages', why: 'the pages were counted, but cannot be told apart' }];
  const list = (indexes: number[]) => indexes.map((index) => index + 1).join(', ');
  const sorted = (indexes: number[]) => list(indexes.toSorted((a, b) => a - b));
  const collated = Array.from({ length: sets }, () => wanted).flat();
  if (sorted(seen) !== sorted(collated)) return [finding('pages', `pages ${list(collated)}`, `pages ${list(seen)}`)];
  // Face-up trays and duplexers reorder pages, so only check that the first set has no repeated page.
  const isCollated = new Set(seen.slice(0, wanted.length)).size === wanted.length;
  return request.collate && !isCollated && !isTwoSided(request)
    ? [finding('copies', 'collated copies', `pages ${list(seen)}`)]
    : [];
}

export function checkCopies({ request: { copies: asked }, printout }: CheckInput, sets: number): Diagnostic[] {
  const { inked, stage, settings } = printout;
  const inLanguage = Math.max(...inked.map(({ copies = 1 }) => copies));
  const [quantity, perPage] = [countIn(printout, 'QTY'), countIn(printout, 'COPIES')];
  if (quantity > 1 && inLanguage > 1)
    return [
      { check: 'copies', why: 'both PJL and the page language set copies, and printers combine them differently' },
    ];
  const total = sets * Math.max(quantity, inLanguage, perPage);
  if (total === asked) return [];
  if (stage && (total < asked || sets <= asked))
    return [{ check: 'copies', why: `the filters after ${stage} may make the copies` }];
  const own =
    total < asked &&
    settings.find(
      ({ name, value }) => /cop(y|ies)|qty|quantity/i.test(name) && new RegExp(`\\b0*${asked}\\b`).test(value),
    );
  if (own) return [{ check: 'copies', why: `\`${own.name}\` may be a vendor setting for copies` }];
  const how =
    sets > 1 && total > sets ? ` (the pages ${sets} times, and the printer asked for ${total / sets} of each)` : '';
  return [finding('copies', asked === 1 ? '1 copy' : `${asked} copies`, `${total}${how}`)];
}

function countIn(printout: Printout, variable: string): number {
  return Number(pjlValue(printout, variable)) || 1;
}

function checkMissingParts({ request, printout }: CheckInput): Diagnostic[] {
  const incomplete = printout.inked.find(({ thumbnail, match }) => {
    if (!match || match.score < MIN_PARTIAL_SIMILARITY || mayCrop(request, match.original)) return false;
    const { original } = match;
    const isLarge = shortSide(thumbnail) >= MIN_SCALE * shortSide(original);
    const { missing, extra } = unmatchedCells(thumbnail, original, match);
    // With ink in new places too, the page has moved and not lost a part.
    return isLarge && missing >= MISSING_CELLS && extra < MISSING_CELLS;
  });
  if (!incomplete?.match) return [];
  const expected = `all that is dark on page ${incomplete.match.index + 1} of the document`;
  return [finding('blank', expected, 'a part of it left blank')];
}
