import type { Size } from '../picture/picture.js';
import type { Request } from './request.js';
import { aspectOf } from './sizes.js';

/** If aspect ratios differ by more, filling the paper crops the page's margins. */
const ASPECT_TOLERANCE = 0.05;

/** Whether CUPS may crop the page: IPP's `print-scaling=auto` fills borderless paper. */
export function mayCrop({ paper, value }: Request, page: Size): boolean {
  if (!paper) return false;
  const scaling = value('print-scaling') ?? (value('fit-to-page') === 'true' ? 'fit' : 'auto');
  const isBorderless = paper.printable?.width === paper.width && paper.printable.height === paper.height;
  const fills = scaling === 'fill' || value('fill') === 'true' || (scaling === 'auto' && isBorderless);
  const isUnscaled = scaling === 'none' || value('crop-to-fit') === 'true';
  return isUnscaled || (fills && Math.abs(aspectOf(paper) / aspectOf(page) - 1) > ASPECT_TOLERANCE);
}
