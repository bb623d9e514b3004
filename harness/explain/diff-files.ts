import type { DetailLevel } from '../decode/decoder.js';
import type { Viewer } from '../decode/viewer.js';
import { diffViews } from './diff-views.js';
import type { Difference } from './difference.js';

/**
 * For files whose bytes are known to differ. `isSameRaster` tells whether the filters that wrote them were given the same
 * raster. It may run filters again, so it is asked only if a dot may differ.
 */
export async function diffFiles(
  before: string,
  after: string,
  view: Viewer,
  isSameRaster?: () => Promise<boolean>,
): Promise<Difference> {
  const compareAt = async (detail: DetailLevel) => {
    const [old, fresh] = [await view(before, detail), await view(after, detail)];
    return [old, fresh, await view.comparePages(old, fresh)] as const;
  };
  const first = await compareAt('decoded');
  const unproven = first[2].filter(({ isExact }) => !isExact);
  const isStrict = unproven.length > 0 && (await isSameRaster?.());
  // Ghostscript draws PostScript and PDF a second time, in detail, only where that can change the verdict.
  const lacksDetail = unproven.some(({ verdict, isDetailed }) => (isStrict || verdict !== 'same') && !isDetailed);
  return diffViews(...(lacksDetail ? await compareAt('all') : first), isStrict);
}
