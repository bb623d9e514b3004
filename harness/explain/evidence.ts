import type { View } from '../decode/view.js';
import type { Evidence } from '../model/events.js';
import { diffPicture } from '../picture/compare/compare-pictures.js';
import { zoomOnDifference } from '../picture/compare/zoom.js';
import type { Difference } from './difference.js';

const SHOWN_PAGES = 3;

/** The pages that differ most, from both sides; if none does, the first. */
export function changedPages({ views, pages, verdict }: Difference): Evidence['pages'] {
  const indexes = pages.length > 0 || verdict === 'metadata' ? pages.slice(0, SHOWN_PAGES) : [0];
  return indexes.flatMap((index) => {
    const [before, after] = views?.map((view) => view.page(index)?.picture) ?? [];
    const differences = before && after && { diff: diffPicture(before, after), zoom: zoomOnDifference(before, after) };
    return before || after ? [{ number: index + 1, before, after, ...differences }] : [];
  });
}

export function firstPages(view: View): Evidence['pages'] {
  return view.pages.slice(0, SHOWN_PAGES).map((_, index) => ({ number: index + 1, after: view.page(index)?.picture }));
}
