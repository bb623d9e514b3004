import type { Detail } from '../picture.js';
import { findDifferingPixel, searchStrips, type PagePoint, type Strip } from './strips.js';

/** Bars are longer than the stems of ordinary letters. */
const MIN_LENGTH_MM = 2.5;
/** The rows of a stacked code are higher than this. */
const MIN_ROW_MM = 0.35;
/** In pixels. A bar's length must fit in a strip's margins. */
const MAX_LENGTH = 60;
/** A longer run of one shade ends a barcode. */
const MAX_BAR_MM = 2;
/** Bars and gaps. The shortest barcodes have more, and a word in large type or the rules of a table have fewer. */
const MIN_RUNS = 15;
const HALF_INK = 128;

/**
 * Finds a barcode whose bars say something else. The search for marks tolerates an edge that moves by a dot, which is a
 * whole bar where the bars are one dot wide.
 */
export function findChangedBars(a: Detail, b: Detail): PagePoint | undefined {
  return findBars(a, b, MIN_LENGTH_MM, saySomethingElse);
}

/** Whether an edge moved among bars of one dot, also where they are too short or too even to be taken for a barcode. */
export function thinBarsDiffer(a: Detail, b: Detail): boolean {
  const areThin = (widths: number[], dot: number) => widths.length >= MIN_RUNS && Math.min(...widths) <= dot;
  return findBars(a, b, MIN_ROW_MM, (old, fresh, dot) => areThin(old, dot) || areThin(fresh, dot)) !== undefined;
}

/** Gives `test` the widths of the bars and gaps, and of a dot, around each straight difference of that length. */
function findBars(
  a: Detail,
  b: Detail,
  lengthMm: number,
  test: (old: number[], fresh: number[], dot: number) => boolean,
): PagePoint | undefined {
  return searchStrips(a, b, (first, second) => {
    const length = Math.min(MAX_LENGTH, Math.ceil((lengthMm * a.dpi) / 25.4));
    const isDark = ({ ink }: Strip, at: number) => (ink[at] as number) >= HALF_INK;
    const differs = (at: number) => isDark(first, at) !== isDark(second, at);
    const isChanged = (at: number, along: number, across: number) => {
      // Each bar is examined once, from the pixel where its difference starts.
      if (!differs(at) || differs(at - along) || !differs(at + (length - 1) * along)) return false;
      const widths = (strip: Strip) => barWidths(strip, at, { along, across, length });
      return test(widths(first), widths(second), across === 1 ? first.dot.width : first.dot.height);
    };
    return findDifferingPixel(first, second, (at) => isChanged(at, first.stride, 1) || isChanged(at, 1, first.stride));
  });
}

/** The widths of the straight bars and gaps on both sides of a pixel. `along` and `across` are steps in the strip. */
function barWidths(
  { ink, dpi }: Strip,
  at: number,
  { along, across, length }: { along: number; across: number; length: number },
): number[] {
  const longest = (MAX_BAR_MM * dpi) / 25.4;
  /** Undefined outside the strip, and where the shade changes along the bar. */
  const shadeAt = (start: number) => {
    if (start < 0 || start + length * along >= ink.length) return undefined;
    const isDark = (ink[start] as number) >= HALF_INK;
    for (let step = 1; step < length; step++)
      if ((ink[start + step * along] as number) >= HALF_INK !== isDark) return undefined;
    return isDark;
  };
  const edgesTowards = (sign: number) => {
    const edges: number[] = [];
    for (let offset = sign, last = 0, shade = shadeAt(at); Math.abs(offset - last) <= longest; offset += sign) {
      const next = shadeAt(at + offset * across);
      if (next === undefined || shade === undefined) break;
      if (next !== shade) edges.push((last = offset) - Math.min(0, sign));
      shade = next;
    }
    return edges;
  };
  const edges = [...edgesTowards(-1).reverse(), ...edgesTowards(1)];
  return edges.slice(1).map((edge, index) => edge - (edges[index] as number));
}

/** A width is read in multiples of the narrowest, so a change by less than that is a renderer's rounding. */
function saySomethingElse(a: number[], b: number[], dot: number): boolean {
  // The lines of hatching are all one distance apart, rounded up or down.
  const distances = (widths: number[]) => widths.slice(1).map((width, at) => width + (widths[at] as number));
  const isBarcode = (widths: number[]) => spread(distances(widths)) >= 2 * dot;
  if (Math.min(a.length, b.length) < MIN_RUNS || !(isBarcode(a) || isBarcode(b))) return false;
  const narrowest = Math.max(Math.min(...a), Math.min(...b));
  // A strip may cut the first or last bar off on one side only.
  const matches = (skipA: number, skipB: number) =>
    Math.abs(a.length - skipA - b.length + skipB) <= 1 &&
    a.slice(skipA).every((width, at) => Math.abs(width - (b[at + skipB] ?? width)) < narrowest);
  return !matches(0, 0) && !matches(1, 0) && !matches(0, 1);
}

function spread(widths: number[]): number {
  return Math.max(...widths) - Math.min(...widths);
}
