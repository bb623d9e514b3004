import type { Ink } from '../../../picture/picture.js';
import { INKS, scaleInk, type Sheet } from '../../../picture/sheet.js';
import { UNITS, type Sweep } from './sweep.js';

const LIGHT = 0.4;
const COLOUR_INKS: Record<Sweep['colours'][number], Ink> = {
  ...INKS,
  'light cyan': scaleInk(INKS.cyan, LIGHT),
  'light magenta': scaleInk(INKS.magenta, LIGHT),
  'photo black': [1, 1, 1, 1],
};
/** A draft has one sweep for each part of the page. Otherwise several sweeps interleave their rows, at 600 dpi. */
const [DRAFT_DPI, INTERLEAVED_DPI] = [300, 600];

export function drawSweep(sheet: Sheet, sweep: Sweep, data: Buffer): void {
  const { colours, columns, columnBytes, rows, resolution, isRightToLeft } = sweep;
  const row = Buffer.alloc(columns * columnBytes);
  const stride = colours.length * rows * columnBytes;
  const [x, top] = [(sweep.x * 72) / UNITS, (sweep.y * 72) / UNITS];
  const isDraft = resolution.x <= DRAFT_DPI;
  const place = { x, y: top, dotWidth: 72 / resolution.x, dotHeight: 72 / (isDraft ? DRAFT_DPI : INTERLEAVED_DPI) };
  colours.forEach((colour, index) => {
    // Version 2 prints each coloured dot twice. At full strength, all darker tones would look the same.
    const ink = scaleInk(COLOUR_INKS[colour], sweep.version === 2 && !isDraft && colour !== 'black' ? 0.5 : 1);
    for (let y = 0; y < rows; y++) {
      for (let column = 0, from = (index * rows + y) * columnBytes; column < columns; column++, from += stride) {
        const to = (isRightToLeft ? columns - 1 - column : column) * columnBytes;
        for (let byte = 0; byte < columnBytes; byte++) row[to + byte] = data[from + byte] as number;
      }
      place.y = top + (y * 72) / resolution.y;
      sheet.addBits(row, row.length * 8, place, ink);
    }
  });
}
