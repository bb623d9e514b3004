import { Undrawable, type Point } from '../picture.js';

export interface Subpath {
  points: Point[];
  closed: boolean;
}

/** Lengths are in pixels. */
export interface Pen {
  width: number;
  /** Butt, round, square, triangular. */
  cap: number;
  /** Mitred, round, bevelled, none. */
  join: number;
  miterLimit: number;
  dashes: number[];
  dashOffset: number;
}

const MAX_DASHES = 100_000;
const CIRCLE = Array.from({ length: 24 }, (_, step): Point => {
  const angle = (step * Math.PI) / 12;
  return [Math.cos(angle), Math.sin(angle)];
});

/** Polygons that together cover a stroke. All turn the same way, so that none cuts a hole in another. */
export function outline(subpath: Subpath, pen: Pen): Point[][] {
  const points = subpath.closed ? [...subpath.points, ...subpath.points.slice(0, 1)] : subpath.points;
  if (points.length < 2) return [];
  const pieces = pen.dashes.some((length) => length > 0) ? dashed(points, pen) : [{ ...subpath, points }];
  return pieces.flatMap((piece) => solid(piece, pen)).map((shape) => (area(shape) < 0 ? shape.reverse() : shape));
}

function solid({ points, closed }: Subpath, { width, cap, join, miterLimit }: Pen): Point[][] {
  const radius = Math.max(width, 1) / 2;
  /** Offsets are along and across a direction, in half widths. */
  const at = ([x, y]: Point, [dx, dy]: Point, along: number, across: number): Point => [
    x + (dx * along - dy * across) * radius,
    y + (dy * along + dx * across) * radius,
  ];
  const disc = (centre: Point) => CIRCLE.map((direction) => at(centre, direction, 1, 0));
  const segments = points.slice(1).flatMap((to, index) => {
    const from = points[index] as Point;
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    return length > 0 ? [{ from, to, way: [(to[0] - from[0]) / length, (to[1] - from[1]) / length] as Point }] : [];
  });
  if (segments.length === 0) return cap === 1 ? points.slice(0, 1).map(disc) : [];
  return segments.flatMap(({ from, to, way }, index) => {
    const shapes = [[at(from, way, 0, 1), at(to, way, 0, 1), at(to, way, 0, -1), at(from, way, 0, -1)]];
    const addCap = (end: Point, out: number) => {
      const tip = cap === 2 ? [at(end, way, out, 1), at(end, way, out, -1)] : [at(end, way, out, 0)];
      if (cap > 0) shapes.push(cap === 1 ? disc(end) : [at(end, way, 0, 1), ...tip, at(end, way, 0, -1)]);
    };
    const next = (segments[index + 1] ?? (closed ? segments[0] : undefined))?.way;
    if (index === 0 && !closed) addCap(from, -1);
    if (!next) addCap(to, 1);
    else if (join === 1) shapes.push(disc(to));
    else if (join < 3) {
      const [sine, cosine] = [way[0] * next[1] - way[1] * next[0], way[0] * next[0] + way[1] * next[1]];
      const side = sine > 0 ? -1 : 1;
      const mitred = join === 0 && (1 + cosine) * miterLimit ** 2 >= 2;
      const tip = mitred ? [at(to, way, Math.abs(sine) / (1 + cosine), side)] : [];
      shapes.push([to, at(to, way, 0, side), ...tip, at(to, next, 0, side)]);
    }
    return shapes;
  });
}

function dashed(points: Point[], { dashes, dashOffset }: Pen): Subpath[] {
  const pieces: Subpath[] = [];
  let [index, left, piece] = [0, (dashes[0] as number) - dashOffset, points.slice(0, 1)];
  points.slice(1).forEach((to, segment) => {
    const [x, y] = points[segment] as Point;
    const length = Math.hypot(to[0] - x, to[1] - y);
    for (; left < length; left += dashes[++index % dashes.length] as number) {
      if (index > MAX_DASHES) throw new Undrawable('a line has too many dashes');
      const share = left > 0 ? left / length : 0;
      const point: Point = [x + (to[0] - x) * share, y + (to[1] - y) * share];
      if (index % 2 === 0 && left >= 0) pieces.push({ points: [...piece, point], closed: false });
      piece = [point];
    }
    left -= length;
    piece.push(to);
  });
  return index % 2 === 0 ? [...pieces, { points: piece, closed: false }] : pieces;
}

function area(polygon: Point[]): number {
  return polygon.reduce((sum, [x, y], index) => {
    const [nextX, nextY] = polygon[(index + 1) % polygon.length] as Point;
    return sum + x * nextY - y * nextX;
  }, 0);
}
