import type { Picture, Point } from '../../../picture/picture.js';
import { Canvas, type Region } from '../../../picture/vector/canvas.js';
import type { ImageSetup } from '../../../picture/vector/image-setup.js';
import { Image } from '../../../picture/vector/image.js';
import { Path } from '../../../picture/vector/path.js';
import { regionOf } from '../../../picture/vector/regions.js';
import { Undecodable } from '../../model.js';
import type { PageSetup } from './setup.js';

/** The tolerance for rounding errors, in pixels. */
const EPSILON = 1e-6;
const MAX_JOINED_ROWS = 64;

/** The page that is being drawn. */
export class Surface {
  clip?: Region;
  /** Images of one row that share a row of the canvas. They are drawn as one, or each would hide the one before. */
  private strip?: { image: ImageSetup; rows: Uint8Array[] };

  constructor(
    private readonly setup: PageSetup,
    private readonly pixels: Canvas,
  ) {
    if (!setup.clipArea) return;
    const [left = 0, top = 0, right = 0, bottom = 0] = setup.clipArea;
    const path = new Path();
    path.rectangle(this.place(left, top), this.place(right, bottom));
    this.clip = this.inside(path, false);
  }

  /** Draws any pending rows first. */
  get canvas(): Canvas {
    const { strip } = this;
    this.strip = undefined;
    if (strip) {
      const image = new Image(this.pixels, { ...strip.image, height: strip.rows.length });
      for (const row of strip.rows) image.add(row);
    }
    return this.pixels;
  }

  /** From units to pixels. */
  length(units: number): number {
    return this.setup.points(units) * this.pixels.scale;
  }

  place(x: number, y: number): Point {
    const [{ origin }, { scale }] = [this.setup, this.pixels];
    return [origin[0] * scale + this.length(x), origin[1] * scale + this.length(y)];
  }

  /** From the printer's dots to pixels. */
  sizeOfDots(width: number, height: number): Point {
    const { resolution } = this.setup;
    if (!resolution?.x || !resolution.y) throw new Undecodable('an image has no resolution');
    return [(width * 72 * this.pixels.scale) / resolution.x, (height * 72 * this.pixels.scale) / resolution.y];
  }

  inside({ subpaths }: Path, evenOdd: boolean): Region {
    const polygons = subpaths.map(({ points }) => points);
    return regionOf(this.pixels, polygons, evenOdd);
  }

  /** Draws an image of one row, now or with its neighbours. */
  addRow(image: ImageSetup, row: Uint8Array): void {
    const { strip } = this;
    if (strip && strip.rows.length < MAX_JOINED_ROWS && adjoins(strip.image, image)) {
      const { corner, size } = strip.image;
      strip.rows.splice(image.corner[1] < corner[1] ? 0 : strip.rows.length, 0, row);
      const top = Math.min(corner[1], image.corner[1]);
      strip.image = { ...image, corner: [corner[0], top], size: [size[0], size[1] + image.size[1]] };
    } else {
      this.canvas.countWork(1);
      this.strip = { image, rows: [row] };
    }
  }

  finish(): Picture {
    const picture = this.canvas.finish();
    const [{ detail }, { resolution }] = [picture, this.setup];
    if (!detail || !resolution?.x || !resolution.y) return picture;
    // A dot of a 240 dpi printer is larger than a pixel.
    const dot = { width: Math.ceil(detail.dpi / resolution.x), height: Math.ceil(detail.dpi / resolution.y) };
    return { ...picture, detail: { ...detail, dot } };
  }
}

function adjoins(a: ImageSetup, b: ImageSetup): boolean {
  const line = ({ corner, size }: ImageSetup) => Math.floor(corner[1] + size[1] / 2 + EPSILON);
  const isAbove = (upper: ImageSetup, lower: ImageSetup) =>
    Math.abs(upper.corner[1] + upper.size[1] - lower.corner[1]) < EPSILON;
  const kind = ({ width, bits, channels, palette, corner, size, paint }: ImageSetup) => [
    ...[width, bits, channels, palette, corner[0], size[0]],
    ...[paint.rop, paint.colour, paint.clip],
  ];
  const other = kind(b);
  return line(a) === line(b) && (isAbove(a, b) || isAbove(b, a)) && kind(a).every((part, at) => part === other[at]);
}
