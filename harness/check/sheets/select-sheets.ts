import { isInPageSet, isInRanges, type Request } from '../request.js';
import type { ExpectedSheet, JobLayout } from './model.js';

/** Applies `page-ranges` and `page-set` as CUPS does, to the numbers of the sheets. */
export function selectSheets(sheets: ExpectedSheet[], { value }: Pick<Request, 'value'>): JobLayout {
  return {
    sheets: sheets.filter((_, index) => isInRanges(index + 1, value) && isInPageSet(index + 1, value)),
    // For manual duplex, the last odd page needs a back.
    mayAddBlank: value('page-set') === 'even' && sheets.length % 2 === 1,
  };
}
