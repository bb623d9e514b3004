import type { Point } from '../picture.js';
import type { Paint } from './canvas.js';

export interface ImageSetup {
  /** In dots. */
  width: number;
  height: number;
  /** Bits per channel, or per palette index. */
  bits: number;
  channels: number;
  palette?: number[];
  /** In pixels. */
  corner: Point;
  size: Point;
  /** White leaves the page as it is. */
  transparent: boolean;
  paint: Paint;
}

export function rowBytesOf({ width, bits, channels, palette }: ImageSetup): number {
  return Math.ceil((width * bits * (palette ? 1 : channels)) / 8);
}

/** Says which dots of a row lie under a pixel. Each pixel has at least one. */
export class Columns {
  private readonly width: number;
  private readonly left: number;
  private readonly step: number;
  private readonly middle: number;

  constructor({ width, corner, size }: ImageSetup) {
    this.width = width;
    this.left = corner[0];
    this.step = width / size[0];
    this.middle = Math.min(this.step, 1) / 2;
  }

  firstDot(x: number): number {
    return Math.max(0, Math.min(this.width - 1, Math.floor((x - this.left) * this.step + this.middle)));
  }

  endDot(x: number, first: number): number {
    return Math.min(this.width, Math.max(first + 1, Math.floor((x + 1 - this.left) * this.step + this.middle)));
  }

  /** Returns a lower bound for the first pixel that covers `dot` or a later dot. */
  pixelBefore(dot: number): number {
    return dot > 0 ? Math.floor(this.left + (dot - 1) / this.step) - 1 : 0;
  }
}
