import type { Request } from '../request.js';
import { boxOf, overlap, scaleToFit, type Box } from './boxes.js';
import type { SheetPaper } from './model.js';

/** A page that exceeds an area by no more than rounding does is not larger than it. */
export const SAME_SCALE = 0.995;

export function isBorderless(paper: SheetPaper): boolean {
  return scaleToFit(paper, paper.printable) >= SAME_SCALE;
}

export function askedPaper({ paper }: Request): SheetPaper | undefined {
  if (!paper) return undefined;
  const { width, height, imageable } = paper;
  return { width, height, printable: (imageable && overlap(imageable, boxOf(paper))) ?? boxOf(paper) };
}

/** The printable area, with each side that `page-left`, `page-top`, `page-right` or `page-bottom` sets moved there. */
export function withinMargins({ width, height, printable }: SheetPaper, { value }: Request): Box {
  const margin = (side: keyof Box, usual: number) => {
    const points = parseFloat(value(`page-${side}`) ?? '');
    return Number.isFinite(points) ? points : usual;
  };
  return {
    left: margin('left', printable.left),
    top: margin('top', printable.top),
    right: width - margin('right', width - printable.right),
    bottom: height - margin('bottom', height - printable.bottom),
  };
}
