import type { Request } from './request.js';

export interface Size {
  width: number;
  height: number;
}

/** Of the longer side: filling paper whose shape differs by more cuts into a page's margins. */
const NOTICEABLE = 0.05;

/** Whether CUPS is entitled to crop a page: IPP's `print-scaling=auto` fills paper that has no margins. */
export function mayCrop({ paper, value }: Request, page: Size): boolean {
  if (!paper) return false;
  const scaling = value('print-scaling') ?? (value('fit-to-page') === 'true' ? 'fit' : 'auto');
  const isBorderless = paper.printable?.width === paper.width && paper.printable.height === paper.height;
  const fills = scaling === 'fill' || value('fill') === 'true' || (scaling === 'auto' && isBorderless);
  const isAsItComes = scaling === 'none' || value('crop-to-fit') === 'true';
  return isAsItComes || (fills && Math.abs(aspectOf(paper) / aspectOf(page) - 1) > NOTICEABLE);
}

export function aspectOf({ width, height }: Size): number {
  return Math.max(width, height) / Math.min(width, height);
}
