import { sameBand, unpackBand } from '../detail.js';
import type { Detail } from '../picture.js';

/** Half of a lower resolution is too coarse to tell one small character from another. */
const MIN_DPI = 600;
/** Edges in fewer columns and rows than this could all be at even distances by chance, as those of a box are. */
const MIN_COLUMNS = 16;
const MIN_ROWS = 4;

/**
 * Whether these bands of both pages consist of nothing but squares of 2 × 2 pixels, on one grid. Many drivers draw at
 * 300 dpi and send each dot four times, so an edge cannot move by less than two of the printer's dots.
 */
export function isScaledUp(a: Detail, b: Detail, bands: number[]): boolean {
  if (a.dpi !== b.dpi || a.dpi < MIN_DPI) return false;
  const [columns, rows] = [new Edges(), new Edges()];
  for (const detail of [a, b]) {
    for (const band of bands) {
      const planes = (detail.bands[band] ?? []).map((_, channel) => unpackBand(detail, band, channel));
      if (!planes.every((ink) => !ink || addEdges(ink, detail.width, columns, rows))) return false;
    }
  }
  return columns.count >= MIN_COLUMNS && rows.count >= MIN_ROWS;
}

export function differingBands(a: Detail, b: Detail): number[] {
  const bands = Array.from({ length: Math.max(a.bands.length, b.bands.length) }, (_, band) => band);
  return bands.filter((band) => !sameBand(a, b, band));
}

/** The columns or the rows in which ink changes. */
class Edges {
  private readonly positions = new Set<number>();
  private parity?: number;

  get count(): number {
    return this.positions.size;
  }

  /** Returns whether all positions so far are even, or all are odd. */
  add(position: number): boolean {
    this.positions.add(position);
    return (this.parity ??= position % 2) === position % 2;
  }
}

/** Returns false at the first edge that is off the grid. */
function addEdges(ink: Uint8Array, width: number, columns: Edges, rows: Edges): boolean {
  const rowAt = (y: number) => ink.subarray(y * width, (y + 1) * width);
  for (let y = 0; y < ink.length / width; y++) {
    const row = rowAt(y);
    if (y > 0 && Buffer.compare(row, rowAt(y - 1)) === 0) continue;
    if (y > 0 && !rows.add(y)) return false;
    for (let x = 1; x < width; x++) if (row[x] !== row[x - 1] && !columns.add(x)) return false;
  }
  return true;
}
