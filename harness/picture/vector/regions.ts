import type { Point } from '../picture.js';
import type { Canvas, Region } from './canvas.js';

// Crossings stay in memory until the shape is done, so each counts as more work.
const CROSSING_COST = 64;

/** The pixels inside some polygons. A shape that is thinner than a pixel still gets one. */
export function regionOf(canvas: Canvas, polygons: Point[][], evenOdd: boolean): Region {
  const crossings = new Map<number, [x: number, direction: number][]>();
  for (const polygon of polygons.map(thickened)) {
    canvas.countWork(polygon.length * CROSSING_COST);
    polygon.forEach(([x0, y0], index) => {
      const [x1, y1] = polygon[(index + 1) % polygon.length] as Point;
      const end = Math.min(canvas.height, Math.round(Math.max(y0, y1)));
      for (let y = Math.max(0, Math.round(Math.min(y0, y1))); y < end; y++) {
        canvas.countWork(CROSSING_COST);
        if (!crossings.has(y)) crossings.set(y, []);
        crossings.get(y)?.push([x0 + ((x1 - x0) * (y + 0.5 - y0)) / (y1 - y0), Math.sign(y1 - y0)]);
      }
    });
  }
  const region: Region = new Map();
  for (const [y, row] of crossings) {
    const runs: number[] = [];
    let [winding, start] = [0, 0];
    for (const [x, direction] of row.sort((a, b) => a[0] - b[0])) {
      if (winding === 0) start = x;
      winding = evenOdd ? winding ^ 1 : winding + direction;
      if (winding !== 0 || x === start) continue;
      const [from, to] = pixelsOf(start, x, canvas.width);
      if (Math.max(from, runs.at(-1) ?? 0) < to) runs.push(Math.max(from, runs.at(-1) ?? 0), to);
    }
    region.set(y, runs);
  }
  return region;
}

/** The pixels whose centres lie in the interval, or else the one that contains it; clipped to `limit`. */
export function pixelsOf(start: number, end: number, limit: number): Point {
  const middle = Math.floor((start + end) / 2);
  const [from, to] = Math.round(start) < Math.round(end) ? [Math.round(start), Math.round(end)] : [middle, middle + 1];
  return [Math.max(0, Math.min(limit, from)), Math.max(0, Math.min(limit, to))];
}

function thickened(polygon: Point[]): Point[] {
  const top = polygon.reduce((least, [, y]) => Math.min(least, y), Infinity);
  const bottom = polygon.reduce((most, [, y]) => Math.max(most, y), -Infinity);
  if (top === bottom || Math.round(top) < Math.round(bottom)) return polygon;
  return polygon.map(([x, y]) => [x, Math.floor((top + bottom) / 2) + (y - top) / (bottom - top)]);
}
