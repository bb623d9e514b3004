import type { Diagnostic } from '../model/finding.js';
import { checkCopies, checkPadding, countSets } from './page-counts.js';
import type { CheckInput } from './printout.js';
import { isTwoSided } from './request.js';
import type { JobLayout, LayoutRule } from './sheets/model.js';
import { selectSheets } from './sheets/select-sheets.js';

/** For a document of one page whose content is not known. */
export const anyPageLayout: LayoutRule = (request) => [selectSheets([[]], request)];

/** Returns a check that only counts the pages. `why` says why their content is not judged. */
export function anyPageCheck(why: string): (input: CheckInput, layouts: JobLayout[]) => Diagnostic[] {
  return (input, [layout]) => {
    const { request, printout } = input;
    // bannertopdf prints its page on both sides of the sheet.
    const isOnBothSides = isTwoSided(request) && printout.inked.length % 2 === 0;
    const count = (layout?.sheets.length ?? 0) * (isOnBothSides ? 2 : 1);
    const sets = countSets(input, count, count);
    if (typeof sets !== 'number') return [sets];
    return [...checkPadding(input, count, sets), ...checkCopies(input, sets), { check: 'layout', why }];
  };
}
