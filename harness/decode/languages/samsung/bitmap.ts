import type { Ink, RowPosition, Size } from '../../../picture/picture.js';
import type { Sheet } from '../../../picture/sheet.js';
import { Undecodable } from '../../model.js';

/** In dots. Much larger than any real band. */
const MAX_BAND: Size = { width: 1 << 15, height: 512 };

export function checkBandSize({ width, height }: Size): void {
  if (!(width > 0 && width <= MAX_BAND.width && height > 0 && height <= MAX_BAND.height))
    throw new Undecodable(`a band of ${width} × ${height} dots is outside the limits`);
}

/** `first` is the place of the first row. */
export function drawBitmap(sheet: Sheet, bits: Buffer, height: number, first: RowPosition, ink: Ink): void {
  const rowBytes = bits.length / height;
  const place = { ...first };
  for (let row = 0; row < height; row++) {
    place.y = first.y + row * first.dotHeight;
    sheet.addBits(bits.subarray(row * rowBytes, (row + 1) * rowBytes), rowBytes * 8, place, ink);
  }
}
