import { DetailGrid } from './detail-grid.js';
import { detailLevel } from './detail.js';
import { LIMITS, Undecodable, type Picture, type Ink, type Layout, type RowPosition, type Size } from './model.js';

const PICTURE_DPI = 150;
export const MAX_PIXELS = 6_000_000;

export const INKS = {
  black: [1, 1, 1],
  cyan: [1, 0, 0],
  magenta: [0, 1, 0],
  yellow: [0, 0, 1],
} as const satisfies Record<string, Ink>;

export function scaleInk([red, green, blue]: Ink, scale: number): Ink {
  return [red * scale, green * scale, blue * scale];
}

/** The size is in points. Large formats get a lower resolution. */
export function pictureDpi(width: number, height: number): number {
  if (!(width > 0 && height > 0 && Math.max(width, height) <= LIMITS.pagePoints)) {
    throw new Undecodable(`a page of ${width} × ${height} points is outside the limits`);
  }
  return Math.max(1, Math.min(PICTURE_DPI, Math.floor(72 * Math.sqrt(MAX_PIXELS / (width * height)))));
}

/** Builds a picture from rows of dots at any resolution, in any order. Inks add up. */
export class Sheet {
  readonly dpi: number;
  private readonly width: number;
  private readonly height: number;
  private readonly rows: (Float32Array | undefined)[] = [];
  private readonly line: Float32Array;
  private sums = new Float64Array(0);
  private expanded = new Uint8Array(0);
  private spill = 0;
  private dots = 0;
  private readonly wantsDetail = detailLevel() !== undefined;
  private grid?: DetailGrid;

  /** In points. If the size is unknown, pass the largest possible one and crop in `finish`. */
  constructor(width: number, height: number) {
    this.dpi = pictureDpi(width, height);
    this.width = Math.max(1, Math.round((width * this.dpi) / 72));
    this.height = Math.max(1, Math.round((height * this.dpi) / 72));
    this.line = new Float32Array(this.width);
  }

  /** A row of one bit a dot, the high bit first; a set bit is ink. */
  addBits(bits: Uint8Array, count: number, place: RowPosition, ink: Ink): void {
    let [first, end] = [0, Math.min(bits.length, Math.ceil(count / 8))];
    while (first < end && bits[first] === 0) first++;
    while (first < end && bits[end - 1] === 0) end--;
    if (first === end) return;
    if (this.expanded.length < (end - first) * 8) this.expanded = new Uint8Array((end - first) * 16);
    const { expanded } = this;
    for (let at = first, dot = 0; at < end; at++) {
      const byte = bits[at] as number;
      for (let bit = 7; bit >= 0; bit--) expanded[dot++] = -((byte >> bit) & 1);
    }
    const inked = { ...place, x: place.x + first * 8 * place.dotWidth };
    this.addSamples(expanded, { count: Math.min(count, end * 8) - first * 8 }, inked, ink);
  }

  addRgb(rgb: Uint8Array, count: number, place: RowPosition): void {
    [INKS.cyan, INKS.magenta, INKS.yellow].forEach((ink, offset) =>
      this.addSamples(rgb, { count, offset, stride: 3, light: true }, place, ink),
    );
  }

  /** One channel of a row, a byte a dot. A tall `dotHeight` draws repeated rows at the cost of one. */
  addSamples(
    data: Uint8Array,
    { count, offset = 0, stride = 1, light = false }: Layout,
    place: RowPosition,
    ink: Ink,
  ): void {
    const paper = light ? 255 : 0;
    let [first, end] = [0, Math.min(count, Math.ceil((data.length - offset) / stride))];
    if ((this.dots += Math.max(end, this.width)) > LIMITS.pageDots) throw new Undecodable('a page has too many dots');
    while (first < end && data[offset + first * stride] === paper) first++;
    while (first < end && data[offset + (end - 1) * stride] === paper) end--;
    if (first >= end) return;

    const length = end - first;
    if (this.sums.length < length + 2) this.sums = new Float64Array(length * 2 + 2);
    const { sums } = this;
    let total = 0;
    for (let dot = 0, at = offset + first * stride; dot < length; at += stride)
      sums[++dot] = total += (data[at] as number) ^ paper;
    sums[length + 1] = total;
    const inked = { ...place, x: place.x + first * place.dotWidth };
    const kept = this.spread(length, inked, ink);
    if (this.wantsDetail) {
      this.grid ??= new DetailGrid((this.width * 72) / this.dpi, (this.height * 72) / this.dpi, place);
      this.grid.add(data, { count: length, offset: offset + first * stride, stride, light }, inked, ink);
    }
    this.spill += Math.max(0, (total / 255) * place.dotWidth * place.dotHeight - kept);
  }

  /** `crop` is in points, from the top left corner. */
  finish(crop?: Size): Picture {
    const pixels = (points: number | undefined, most: number) =>
      Math.max(1, Math.min(most, Math.round(((points ?? Infinity) * this.dpi) / 72)));
    const [width, height] = [pixels(crop?.width, this.width), pixels(crop?.height, this.height)];
    const rgb = new Uint8ClampedArray(width * height * 3).fill(255);
    let cropped = 0;
    this.rows.forEach((row, y) => {
      if (!row) return;
      const shown = y < height ? width * 3 : 0;
      for (let at = 0; at < shown; at++) rgb[y * width * 3 + at] = 255 - (row[at] as number);
      for (let at = shown; at < row.length; at++) cropped += row[at] as number;
    });
    const spill = Math.round(this.spill + (cropped / 255 / 3) * (72 / this.dpi) ** 2);
    const detail = this.grid?.finish();
    return { width, height, dpi: this.dpi, rgb: new Uint8Array(rgb.buffer), spill, ...(detail && { detail }) };
  }

  /** Distributes the row in `sums` over the pixels it covers, by area. Returns the square points of ink on the sheet. */
  private spread(length: number, { x, y, dotWidth, dotHeight }: RowPosition, [red, green, blue]: Ink): number {
    if (!(dotWidth > 0 && dotHeight > 0 && Number.isFinite(x + y + dotWidth + dotHeight)))
      throw new Undecodable('a row has no size or place');
    const { sums, line } = this;
    const scale = this.dpi / 72;
    const [left, step, top, bottom] = [x * scale, dotWidth * scale, y * scale, (y + dotHeight) * scale];
    const [from, to] = [Math.max(0, Math.floor(left)), Math.min(this.width, Math.ceil(left + length * step))];
    const sumUpTo = (pixel: number) => {
      const dot = Math.max(0, Math.min(length, (pixel - left) / step));
      const below = sums[dot | 0] as number;
      return below + ((sums[(dot | 0) + 1] as number) - below) * (dot - (dot | 0));
    };
    for (let pixel = from, before = sumUpTo(from); pixel < to; pixel++) {
      const after = sumUpTo(pixel + 1);
      line[pixel] = (after - before) * step;
      before = after;
    }
    let covered = 0;
    for (let index = Math.max(0, Math.floor(top)); from < to && index < Math.min(this.height, bottom); index++) {
      const share = Math.min(bottom, index + 1) - Math.max(top, index);
      const row = (this.rows[index] ??= new Float32Array(this.width * 3));
      for (let pixel = from, at = from * 3; pixel < to; pixel++, at += 3) {
        const amount = (line[pixel] as number) * share;
        if (amount === 0) continue;
        (row[at] as number) += amount * red;
        (row[at + 1] as number) += amount * green;
        (row[at + 2] as number) += amount * blue;
      }
      covered += share;
      this.dots += to - from;
    }
    return (((sumUpTo(to) - sumUpTo(from)) * step) / 255) * (covered / scale / scale);
  }
}
