import { finding, isFinding, worstOf, type Diagnostic } from '../../model/finding.js';
import { checkCopies, checkPadding, countSets } from '../page-counts.js';
import type { PrintedPage, CheckInput } from '../printout.js';
import { isTwoSided } from '../request.js';
import type { ExpectedSheet, JobLayout } from './model.js';
import { isReversed, ordersOf, type Order } from './order.js';
import { orientationOf } from './placing-options.js';
import { SheetMatcher } from './sheet-matcher.js';

/** In a longer job, a sheet that is out of order is not looked for among all the others. */
const MAX_SEARCHED_SHEETS = 16;

/** Checks the printed sheets against each layout, and reports on the one that they are most like. */
export function checkSheets(input: CheckInput, layouts: JobLayout[], matcher = new SheetMatcher(input)): Diagnostic[] {
  const weightOf = (each: Diagnostic) => (!isFinding(each) ? 0.1 : each.check === 'layout' ? 1 : 1.5);
  let best: { diagnostics: Diagnostic[]; faults: number } | undefined;
  for (const layout of layouts) {
    const diagnostics = checkLayout(input, layout, matcher);
    const faults = diagnostics.reduce((sum, each) => sum + weightOf(each), 0);
    // A layout that selects no sheet cannot excuse the sheets that were printed.
    if (!best || (layout.sheets.length > 0 && faults < best.faults))
      best = { diagnostics, faults: layout.sheets.length > 0 ? faults : Infinity };
    if (best.faults === 0) break;
  }
  return best?.diagnostics ?? [];
}

function checkLayout(input: CheckInput, { sheets, mayAddBlank }: JobLayout, matcher: SheetMatcher): Diagnostic[] {
  const inked = sheets.filter((sheet) => matcher.isInked(sheet));
  const sets = countSets(input, sheets.length, inked.length);
  if (typeof sets !== 'number') return [sets];
  return [
    ...checkPadding(input, sheets.length, sets, mayAddBlank),
    ...checkContent(input, inked, sets, matcher),
    ...checkCopies(input, sets),
  ];
}

function checkContent(input: CheckInput, sheets: ExpectedSheet[], sets: number, matcher: SheetMatcher): Diagnostic[] {
  const { request, printout } = input;
  const pages = printout.inked;
  if (!pages.every((page) => sheets.some((sheet) => matcher.knowsPaper(page, sheet))))
    return [{ check: 'layout', why: 'the paper is not the one asked for' }];
  const reversed = isReversed(request);
  const isAllowed = (order: Order) =>
    order.reversed === (reversed ?? order.reversed) && (order.collated || !request.collate || isTwoSided(request));
  const orders = ordersOf(sheets.length, sets).sort((a, b) => Number(isAllowed(b)) - Number(isAllowed(a)));
  const matchOf = (page: PrintedPage, index = -1) => sheets[index] && matcher.match(page, sheets[index]);
  // A weak similarity is no evidence that the sheets are in a wrong order.
  const shows = (page: PrintedPage, index: number | undefined, isExpected: boolean) => {
    const match = matchOf(page, index);
    return match !== undefined && (isExpected || !match.isRough);
  };
  const order = orders.find((each) => pages.every((page, at) => shows(page, each.indexes[at], isAllowed(each))));
  const wanted = orders[0]?.indexes ?? [];
  const others = sheets.length <= MAX_SEARCHED_SHEETS ? [...sheets.keys()] : [];
  const seen: number[] = [];
  for (const [at, page] of pages.entries()) {
    const likely = (order ? [order] : orders).flatMap(({ indexes }) => indexes[at] ?? []);
    const index = [...likely, ...others].find((each) => shows(page, each, order !== undefined || each === wanted[at]));
    const sheet = sheets[wanted[at] ?? 0];
    if (index !== undefined) seen.push(index);
    else if (sheet && matcher.knowsPaper(page, sheet)) return [matcher.describe(page, sheet)];
    else return [finding('layout', `${listOf([wanted[at] ?? 0], sheets)} on sheet ${page.number}`, 'another page')];
  }

  const matches = pages.flatMap((page, at) => matchOf(page, seen[at]) ?? []);
  const [front] = matches;
  return [
    ...(order && isAllowed(order) ? [] : [wrongOrder(input, sheets, wanted, seen, order)]),
    ...worstOf(matches.flatMap((match) => match.diagnostics)),
    ...(front && front.turn.quarterTurns === 2 && pages[0] ? checkHalfTurn(input, pages[0]) : []),
  ];
}

function wrongOrder(
  { request, printout }: CheckInput,
  sheets: ExpectedSheet[],
  wanted: number[],
  seen: number[],
  order?: Order,
): Diagnostic {
  const [expected, found] = [listOf(wanted, sheets), listOf(seen, sheets)];
  const sorted = (indexes: number[]) => indexes.toSorted((a, b) => a - b).join();
  if (sorted(seen) !== sorted(wanted)) return finding('pages', expected, found);
  if (order && order.reversed === (isReversed(request) ?? order.reversed))
    return finding('copies', 'collated copies', found);
  const isRaster = printout.inked.some(({ resolution }) => resolution);
  if (!order && isRaster && isTwoSided(request))
    return { check: 'pages', why: 'the driver may have changed the order to suit its duplexer' };
  return finding('pages', `${expected} in that order`, found);
}

/** Only a raster driver has a reason to send the front of a sheet upside down. */
function checkHalfTurn({ request }: CheckInput, page: PrintedPage): Diagnostic[] {
  if (orientationOf(request) !== 'upside-down') return [];
  return page.resolution
    ? [{ check: 'layout', why: `sheet ${page.number} is upright, but the driver may have turned it once more` }]
    : [finding('layout', `sheet ${page.number} upside down`, 'it upright')];
}

/** Names the pages on some sheets, as in `pages 1+2, 3+4`. */
function listOf(indexes: number[], sheets: ExpectedSheet[]): string {
  const names = indexes.map((index) => sheets[index]?.[0]?.placements.map(({ page }) => page + 1).join('+'));
  const list = names.join(', ');
  return `${/[+,]/.test(list) ? 'pages' : 'page'} ${list}`;
}
