export interface Transform {
  quarterTurns: number;
  mirrored: boolean;
}

export const UPRIGHT: Transform = { quarterTurns: 0, mirrored: false };

/** A point of the page, given as shares of its sides, after mirroring and turning it clockwise. */
export function movePoint(x: number, y: number, { quarterTurns, mirrored }: Transform): [number, number] {
  let point: [number, number] = [mirrored ? 1 - x : x, y];
  for (let turn = 0; turn < quarterTurns; turn++) point = [1 - point[1], point[0]];
  return point;
}
