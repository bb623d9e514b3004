import type { Picture } from '../../picture/picture.js';
import { inkMapOf, InkMeter } from '../ink-map.js';
import { scaleBox, sizeOf, turnBox, type Box } from '../sheets/boxes.js';
import { movePoint, type Transform } from '../transform.js';

/** The ink of a page at the picture's full resolution, since a thumbnail blurs the spaces between words. In points. */
export interface PageInk {
  /** Around all the ink. */
  box: Box;
  mean(left: number, top: number, right: number, bottom: number): number;
}

/** Lighter pixels are taken for paper. */
const MIN_INK = 24;

/** Measures the ink of a page after it is mirrored and turned. `inked` is its thumbnail's box. */
export function pageInkOf(picture: Picture, inked: Box, transform: Transform): PageInk {
  const step = 72 / picture.dpi;
  const round = ({ left, top, right, bottom }: Box) => {
    return { left: Math.round(left), top: Math.round(top), right: Math.round(right), bottom: Math.round(bottom) };
  };
  const source = round(scaleBox(inked, picture));
  const target = round(turnBox(source, picture, transform));
  const [from, to] = [sizeOf(source), sizeOf(target)];
  const amounts = new Float32Array(to.width * to.height);
  for (let y = 0; y < from.height; y++) {
    for (let x = 0, at = ((source.top + y) * picture.width + source.left) * 3; x < from.width; x++, at += 3) {
      const ink =
        255 - Math.min(picture.rgb[at] as number, picture.rgb[at + 1] as number, picture.rgb[at + 2] as number);
      if (ink < MIN_INK) continue;
      const [across, down] = movePoint((x + 0.5) / from.width, (y + 0.5) / from.height, transform);
      amounts[Math.floor(down * to.height) * to.width + Math.floor(across * to.width)] = ink;
    }
  }
  const meter = new InkMeter(inkMapOf(amounts, to.width, step));
  const box = scaleBox(target, { width: step, height: step });
  return {
    box,
    mean: (left, top, right, bottom) =>
      meter.mean({ left: left - box.left, top: top - box.top, right: right - box.left, bottom: bottom - box.top }),
  };
}
