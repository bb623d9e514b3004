import { PNG } from 'pngjs';
import type { Picture } from './picture.js';

// Pages are mostly blank, so filtering and stronger compression would cost time and save little.
export function encodePng({ width, height, rgb }: Picture): Buffer {
  const image = { width, height, data: Buffer.from(rgb.buffer, rgb.byteOffset, rgb.length) } as PNG;
  return PNG.sync.write(image, {
    colorType: 2,
    inputColorType: 2,
    inputHasAlpha: false,
    filterType: 0,
    deflateLevel: 2,
    deflateStrategy: 0,
  });
}
