import type { Ink, RowPosition, Size } from '../../../picture/picture.js';
import type { Sheet } from '../../../picture/sheet.js';
import { Invalid, Undecodable, type Equivalence } from '../../model.js';

export const BAND_DATA: Equivalence = {
  name: 'the compressed rows of bands',
  reason: 'They give the dots, and their length and checksum are verified.',
};

/** In dots. Much larger than any real band. */
const MAX_BAND: Size = { width: 1 << 15, height: 512 };

export function checkBandSize({ width, height }: Size): void {
  if (width === 0 || height === 0) throw new Invalid('a band has no size');
  if (width > MAX_BAND.width || height > MAX_BAND.height)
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
