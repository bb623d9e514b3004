import type { Remark } from '../model/finding.js';
import { checkCopies, checkPadding, countSets } from './counts.js';
import type { Subject } from './printout.js';
import type { Layout, LayoutRule } from './sheets/model.js';
import { selectSheets } from './sheets/select.js';

/** For a document of one page whose content is not known. */
export const anyPageLayout: LayoutRule = (request) => [selectSheets([[]], request)];

/** Returns a check that only counts the pages. `why` says why their content is not judged. */
export function anyPageCheck(why: string): (subject: Subject, layouts: Layout[]) => Remark[] {
  return (subject, [layout]) => {
    const { request, printout } = subject;
    // bannertopdf prints its page on both sides of the sheet.
    const isOnBothSides = (request.duplex ?? 'none') !== 'none' && printout.inked.length % 2 === 0;
    const count = (layout?.sheets.length ?? 0) * (isOnBothSides ? 2 : 1);
    const sets = countSets(subject, count, count);
    if (typeof sets !== 'number') return [sets];
    return [...checkPadding(subject, count, sets), ...checkCopies(subject, sets), { check: 'layout', why }];
  };
}
