import type { Size } from '../picture/picture.js';

/** In points; languages round to their own units. */
const PAPER_TOLERANCE = 3;
const MAX_SQUARE_ASPECT = 1.1;

export const shortSide = ({ width, height }: Size): number => Math.min(width, height);
export const longSide = ({ width, height }: Size): number => Math.max(width, height);
export const aspectOf = (size: Size): number => longSide(size) / shortSide(size);

/** Whether two papers have one size, in either orientation. */
export function isSameSize(a: Size, b: Size): boolean {
  return [shortSide, longSide].every((side) => Math.abs(side(a) - side(b)) <= PAPER_TOLERANCE);
}

/** 1 for portrait, -1 for landscape, 0 for neither. */
export function shapeOf(size: Size): number {
  return aspectOf(size) < MAX_SQUARE_ASPECT ? 0 : Math.sign(size.height - size.width);
}

export function sizeText({ width, height }: Size): string {
  return `${width.toFixed(0)} × ${height.toFixed(0)} pt`;
}
