import { Undrawable, type Point } from '../picture.js';
import type { Canvas } from './canvas.js';
import type { Subpath } from './strokes.js';

const CURVE_STEPS = 12;
const MAX_POINTS = 1_000_000;
// A copy stays in memory, so each of its points counts as more work.
const COPY_COST = 256;

/** The current path and the cursor, in pixels. Curves become lines as they are added. */
export class Path {
  cursor: Point = [0, 0];
  /** False from the start of a path to its first move. */
  hasCursor = false;
  subpaths: Subpath[] = [];
  private open?: Subpath;
  private points = 0;

  clear(): void {
    [this.subpaths, this.open, this.points, this.hasCursor] = [[], undefined, 0, false];
  }

  copy(canvas: Canvas): Path {
    canvas.countWork(this.points * COPY_COST);
    return Object.assign(new Path(), structuredClone({ ...this }));
  }

  moveTo(point: Point): void {
    [this.cursor, this.open, this.hasCursor] = [point, undefined, true];
  }

  lineTo(point: Point): void {
    if (++this.points > MAX_POINTS) throw new Undrawable('a path has too many points');
    if (!this.open) this.subpaths.push((this.open = { points: [this.cursor], closed: false }));
    this.open.points.push((this.cursor = point));
  }

  curveTo(controls: Point[]): void {
    const [a, b, c, d] = [this.cursor, ...controls] as [Point, Point, Point, Point];
    for (let step = 1; step <= CURVE_STEPS; step++) {
      const [t, u] = [step / CURVE_STEPS, 1 - step / CURVE_STEPS];
      const along = (axis: 0 | 1) => u ** 3 * a[axis] + 3 * u * t * (u * b[axis] + t * c[axis]) + t ** 3 * d[axis];
      this.lineTo([along(0), along(1)]);
    }
  }

  close(): void {
    if (!this.open) return;
    this.open.closed = true;
    this.moveTo(this.open.points[0] as Point);
  }

  rectangle([left, top]: Point, [right, bottom]: Point): void {
    this.moveTo([left, top]);
    this.lineTo([right, top]);
    this.lineTo([right, bottom]);
    this.lineTo([left, bottom]);
    this.close();
  }
}
