import type { DetailLevel } from '../decode/decoder.js';
import type { Viewer } from '../decode/viewer.js';
import { diffViews, type Difference } from './difference.js';

/** For files whose bytes are known to differ. PostScript and PDF are drawn in detail only if a page differs. */
export async function diffFiles(before: string, after: string, view: Viewer): Promise<Difference> {
  const compareAt = async (detail: DetailLevel) => {
    const [old, fresh] = [await view(before, detail), await view(after, detail)];
    return [old, fresh, await view.comparePages(old, fresh)] as const;
  };
  const first = await compareAt('decoded');
  const lacksDetail = first[2].some(({ verdict, isDetailed }) => verdict !== 'same' && !isDetailed);
  return diffViews(...(lacksDetail ? await compareAt('all') : first));
}
