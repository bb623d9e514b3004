import type { Viewer } from '../pdl/viewer.js';
import { diffViews, type Difference } from './difference.js';

/** For files whose bytes are known to differ. PostScript and PDF are drawn in detail only if a page differs. */
export async function diffFiles(before: string, after: string, view: Viewer): Promise<Difference> {
  const difference = diffViews(await view(before, 'decoded'), await view(after, 'decoded'));
  const lacksDetail = (index: number) =>
    difference.views?.every((each) => each.pages[index]) &&
    difference.views.some((each) => !each.page(index)?.picture.detail);
  if (!difference.pages.some(lacksDetail)) return difference;
  return diffViews(await view(before, 'all'), await view(after, 'all'));
}
