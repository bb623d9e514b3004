import { pixelReader, type PixelReader } from '../detail.js';
import type { Detail, Picture } from '../picture.js';
import { findChangedBars } from './barcodes.js';
import { findChangedPixels } from './changed-dots.js';
import { findChangedMark } from './changed-marks.js';
import { diffPicture, eachVisibleDifference } from './compare-pictures.js';
import type { PagePoint } from './strips.js';

/** The same small part of both pages, and of their difference, around a spot. */
export interface Zoom extends PagePoint {
  before: Picture;
  after: Picture;
  diff: Picture;
}

const WIDTH_MM = 24;
const HEIGHT_MM = 12;

/** Shows all that differs if it fits, or else the first mark, bar or dot that differs. Undefined if there is none. */
export function zoomOnDifference(a: Picture, b: Picture): Zoom | undefined {
  if (a.dpi !== b.dpi) return undefined;
  const details = a.detail && a.detail.dpi === b.detail?.dpi ? ([a.detail, b.detail] as const) : undefined;
  const spot =
    middleOfSmallDifference(a, b) ??
    (details && (findChangedMark(...details) ?? findChangedBars(...details) ?? findChangedPixels(...details).first));
  if (!spot) return undefined;
  const [before, after] = details
    ? [cropDetail(details[0], spot), cropDetail(details[1], spot)]
    : [cropPicture(a, spot), cropPicture(b, spot)];
  return { ...spot, before, after, diff: diffPicture(before, after) };
}

function middleOfSmallDifference(a: Picture, b: Picture): PagePoint | undefined {
  let [left, top, right, bottom] = [Infinity, Infinity, -1, -1];
  eachVisibleDifference(a, b, (x, y) => {
    left = Math.min(left, x);
    right = Math.max(right, x);
    top = Math.min(top, y);
    bottom = y;
  });
  const mm = 25.4 / a.dpi;
  const fits = right >= 0 && (right - left) * mm < WIDTH_MM && (bottom - top) * mm < HEIGHT_MM;
  return fits ? { x: ((left + right) / 2) * mm, y: ((top + bottom) / 2) * mm } : undefined;
}

function cropPicture({ rgb, width, dpi }: Picture, spot: PagePoint): Picture {
  return crop(dpi, width, spot, (x, y, channel) => rgb[(y * width + x) * 3 + channel] ?? 255);
}

function cropDetail(detail: Detail, spot: PagePoint): Picture {
  return crop(detail.dpi, detail.width, spot, pixelReader(detail));
}

function crop(dpi: number, pageWidth: number, spot: PagePoint, read: PixelReader): Picture {
  const pixels = (mm: number) => Math.max(0, Math.ceil((mm * dpi) / 25.4));
  const [width, height] = [pixels(WIDTH_MM), pixels(HEIGHT_MM)];
  const [left, top] = [pixels(spot.x - WIDTH_MM / 2), pixels(spot.y - HEIGHT_MM / 2)];
  const rgb = new Uint8Array(width * height * 3).map((_, at) => {
    const pixel = Math.floor(at / 3);
    const x = left + (pixel % width);
    return x < pageWidth ? read(x, top + Math.floor(pixel / width), at % 3) : 255;
  });
  return { width, height, dpi, rgb, spill: 0 };
}
