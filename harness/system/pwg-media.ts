export const POINTS_PER_MM = 72 / 25.4;
const SIZE = /_([\d.]+)x([\d.]+)(mm|in)$/;

/** The size in points that a PWG media name ends in, such as `iso_a5_148x210mm`. */
export function pwgMediaSize(name: string): { width: number; height: number } | undefined {
  const [, width, height, unit] = SIZE.exec(name) ?? [];
  const points = unit === 'mm' ? POINTS_PER_MM : 72;
  return unit ? { width: Number(width) * points, height: Number(height) * points } : undefined;
}
