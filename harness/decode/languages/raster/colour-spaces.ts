import type { Ink } from '../../../picture/picture.js';
import { INKS } from '../../../picture/sheet.js';

export interface ColourSpace {
  name: string;
  /** One for each channel, in the order of the data. */
  inks: readonly Ink[];
  /** The highest value is paper, rather than full ink. */
  light?: boolean;
}

const { black: K, cyan: C, magenta: M, yellow: Y } = INKS;
const GOLD: Ink = [0.15, 0.3, 0.8];
const SILVER: Ink = [0.25, 0.25, 0.25];
const LIGHT_C: Ink = [0.5, 0, 0];
const LIGHT_M: Ink = [0, 0.5, 0];
/** White ink and alpha show as a tint, so that a change in them is seen. */
const TINT: Ink = [0.2, 0.2, 0.2];

/** By `cupsColorSpace`. Those that need a profile to be drawn (CIE, ICC, DeviceN) are not here. */
const SPACES: Record<number, ColourSpace> = {
  0: { name: 'W', inks: [K], light: true },
  1: { name: 'RGB', inks: [C, M, Y], light: true },
  2: { name: 'RGBA', inks: [C, M, Y, TINT], light: true },
  3: { name: 'K', inks: [K] },
  4: { name: 'CMY', inks: [C, M, Y] },
  5: { name: 'YMC', inks: [Y, M, C] },
  6: { name: 'CMYK', inks: [C, M, Y, K] },
  7: { name: 'YMCK', inks: [Y, M, C, K] },
  8: { name: 'KCMY', inks: [K, C, M, Y] },
  9: { name: 'KCMYcm', inks: [K, C, M, Y, LIGHT_C, LIGHT_M] },
  10: { name: 'GMCK', inks: [GOLD, M, C, K] },
  11: { name: 'GMCS', inks: [GOLD, M, C, SILVER] },
  12: { name: 'White', inks: [K] },
  13: { name: 'Gold', inks: [GOLD] },
  14: { name: 'Silver', inks: [SILVER] },
  17: { name: 'RGBW', inks: [C, M, Y, K], light: true },
  18: { name: 'sGray', inks: [K], light: true },
  19: { name: 'sRGB', inks: [C, M, Y], light: true },
  20: { name: 'AdobeRGB', inks: [C, M, Y], light: true },
};

export function colourSpace(code: number, bits: number): ColourSpace | undefined {
  const space = SPACES[code];
  // The light inks exist only at one bit a colour.
  return space?.name === 'KCMYcm' && bits > 1 ? { ...space, inks: space.inks.slice(0, 4) } : space;
}
