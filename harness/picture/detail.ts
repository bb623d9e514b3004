import { constants, deflateRawSync, inflateRawSync } from 'node:zlib';
import { BlankBytes } from './blank-bytes.js';
import type { Detail, Picture } from './picture.js';

export const BAND_ROWS = 64;
/** A Legal page at 720 dpi fits. Larger pages get a lower resolution. */
export const MAX_DETAIL_PIXELS = 64_000_000;

/** Compresses a band, given as one plane of grey or three of colour. Equal pixels give equal bytes. */
export function packBand(planes: Uint8Array[]): Uint8Array[] {
  const [first] = planes;
  if (!first) return [];
  const isGrey = planes.every((plane) => Buffer.compare(plane, first) === 0);
  if (isGrey && first[0] === 0 && Buffer.compare(first.subarray(1), first.subarray(0, -1)) === 0) return [];
  // A copy, because zlib's result is a slice of a larger buffer.
  return (isGrey ? [first] : planes).map(
    (plane) => new Uint8Array(deflateRawSync(plane, { level: 1, strategy: constants.Z_RLE })),
  );
}

/** Compresses a band of rows that have three bytes a pixel. A missing row is blank. */
export function packRgbBand(rows: (Uint8Array | Uint8ClampedArray | undefined)[], width: number): Uint8Array[] {
  let planes: Planes | undefined;
  const plane = () => new Uint8Array(width * BAND_ROWS);
  rows.forEach((pixels, y) => {
    const row = pixels && new Uint8Array(pixels.buffer, pixels.byteOffset, width * 3);
    if (!row) return;
    new BlankBytes(row, 255).eachInkedRun(3, (start, end) =>
      separate(row, start, end, (planes ??= [plane(), plane(), plane()]), y * width),
    );
  });
  return packBand(planes ?? []);
}

type Planes = [red: Uint8Array, green: Uint8Array, blue: Uint8Array];

/** Writes the pixels from `start` up to `end` as ink, to the row of the planes that begins at `offset`. */
function separate(rgb: Uint8Array, start: number, end: number, [red, green, blue]: Planes, offset: number): void {
  for (let at = start * 3, to = offset + start; at < end * 3; to++) {
    red[to] = ~(rgb[at++] as number);
    green[to] = ~(rgb[at++] as number);
    blue[to] = ~(rgb[at++] as number);
  }
}

export function sameBand(a: Detail, b: Detail, band: number): boolean {
  const [first, second] = [a.bands[band] ?? [], b.bands[band] ?? []];
  return (
    first.length === second.length && first.every((plane, at) => Buffer.compare(plane, second[at] as Uint8Array) === 0)
  );
}

export function sameDetail(a: Detail, b: Detail): boolean {
  return (a.bands.length > b.bands.length ? a : b).bands.every((_, band) => sameBand(a, b, band));
}

/** One channel of a band, `width * BAND_ROWS` bytes; undefined if the band is blank or outside the page. */
export function unpackBand({ bands, width }: Detail, band: number, channel: number): Uint8Array | undefined {
  const plane = bands[band]?.[channel] ?? bands[band]?.[0];
  return plane && inflateRawSync(plane, { chunkSize: width * BAND_ROWS + 64 });
}

/** Gives a level of red, green or blue, where 255 is paper. */
export type PixelReader = (x: number, y: number, channel: number) => number;

/** For a small part of a page, since it keeps the bands that it has unpacked. */
export function pixelReader(detail: Detail): PixelReader {
  const unpacked = new Map<number, (Uint8Array | undefined)[]>();
  return (x, y, channel) => {
    const band = Math.floor(y / BAND_ROWS);
    if (!unpacked.has(band))
      unpacked.set(
        band,
        [0, 1, 2].map((each) => unpackBand(detail, band, each)),
      );
    return 255 - (unpacked.get(band)?.[channel]?.[(y % BAND_ROWS) * detail.width + x] ?? 0);
  };
}

/** The same page with each pixel the mean of four of its detail; undefined unless that is redrawn, at twice its dpi. */
export function pictureFromDetail(picture: Picture): Picture | undefined {
  const { width, height, dpi, detail } = picture;
  if (!detail?.redrawn || detail.dpi !== 2 * dpi) return undefined;
  const rgb = new Uint8Array(width * height * 3).fill(255);
  const columns = Math.min(width, detail.width >> 1);
  for (let band = 0, top = 0; top < height; band++, top += BAND_ROWS / 2) {
    for (const channel of [0, 1, 2]) {
      const ink = unpackBand(detail, band, channel);
      for (let y = 0; ink && y < Math.min(BAND_ROWS / 2, height - top); y++) {
        for (let x = 0, at = 2 * y * detail.width; x < columns; x++, at += 2) {
          const below = (ink[at + detail.width] as number) + (ink[at + detail.width + 1] as number);
          const sum = (ink[at] as number) + (ink[at + 1] as number) + below;
          rgb[((top + y) * width + x) * 3 + channel] = 255 - (sum >> 2);
        }
      }
    }
  }
  return { ...picture, rgb };
}
