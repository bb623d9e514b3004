import type { Size } from '../../picture/picture.js';
import { movePoint, type Transform } from '../transform.js';

/** In points, from the top left corner. */
export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** A page whose coordinates are shares of its sides, and the box around it. */
export const UNIT: Size = { width: 1, height: 1 };
export const WHOLE = boxOf(UNIT);

export function boxOf({ width, height }: Size): Box {
  return { left: 0, top: 0, right: width, bottom: height };
}

export function sizeOf({ left, top, right, bottom }: Box): Size {
  return { width: right - left, height: bottom - top };
}

export function turnSize({ width, height }: Size, quarterTurns: number): Size {
  return quarterTurns % 2 === 0 ? { width, height } : { width: height, height: width };
}

/** The scale at which all of `size` is inside `area`. */
export function scaleToFit({ width, height }: Size, area: Box): number {
  return Math.min(sizeOf(area).width / width, sizeOf(area).height / height);
}

/** The scale at which `size` covers all of `area`. */
export function scaleToFill({ width, height }: Size, area: Box): number {
  return Math.max(sizeOf(area).width / width, sizeOf(area).height / height);
}

/** Places `size`, scaled, in `area`. For `x` and `y`, 0 is left or top, 0.5 the middle, and 1 right or bottom. */
export function alignIn(area: Box, size: Size, scale: number, [x, y]: readonly [number, number] = [0.5, 0.5]): Box {
  const [width, height] = [size.width * scale, size.height * scale];
  const left = area.left + (sizeOf(area).width - width) * x;
  const top = area.top + (sizeOf(area).height - height) * y;
  return { left, top, right: left + width, bottom: top + height };
}

/** Where a box on a sheet lies after the sheet is mirrored and then turned clockwise. */
export function turnBox(box: Box, sheet: Size, transform: Transform): Box {
  const [x1, y1] = movePoint(box.left / sheet.width, box.top / sheet.height, transform);
  const [x2, y2] = movePoint(box.right / sheet.width, box.bottom / sheet.height, transform);
  const { width, height } = turnSize(sheet, transform.quarterTurns);
  return {
    left: Math.min(x1, x2) * width,
    top: Math.min(y1, y2) * height,
    right: Math.max(x1, x2) * width,
    bottom: Math.max(y1, y2) * height,
  };
}

/** Applies to `box` the scaling and shift that take `from` to `to`. */
export function mapBox(box: Box, from: Box, to: Box): Box {
  const x = (value: number) => to.left + ((value - from.left) * (to.right - to.left)) / (from.right - from.left);
  const y = (value: number) => to.top + ((value - from.top) * (to.bottom - to.top)) / (from.bottom - from.top);
  return { left: x(box.left), top: y(box.top), right: x(box.right), bottom: y(box.bottom) };
}

/** Takes a box from shares of a page's sides to the units of `page`. */
export function scaleBox(shares: Box, page: Size): Box {
  return mapBox(shares, WHOLE, boxOf(page));
}

export function grow({ left, top, right, bottom }: Box, x: number, y = x): Box {
  return { left: left - x, top: top - y, right: right + x, bottom: bottom + y };
}

export function overlap(a: Box, b: Box): Box | undefined {
  const [left, top] = [Math.max(a.left, b.left), Math.max(a.top, b.top)];
  const [right, bottom] = [Math.min(a.right, b.right), Math.min(a.bottom, b.bottom)];
  return left < right && top < bottom ? { left, top, right, bottom } : undefined;
}

export function enclose(a: Box, b: Box): Box {
  const [left, top] = [Math.min(a.left, b.left), Math.min(a.top, b.top)];
  return { left, top, right: Math.max(a.right, b.right), bottom: Math.max(a.bottom, b.bottom) };
}
