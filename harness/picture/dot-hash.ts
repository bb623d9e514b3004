import type { Dots, Ink, RowPosition } from './picture.js';
import type { SampleRow } from './sample-row.js';

/** Places are whole numbers of these, which is finer than any printer's dot. */
const UNITS_PER_POINT = 400;
/** No printer's dot lies this far past a unit, so an error in the last digit of a place cannot change its rounding. */
const ROUND_UP_FROM = 0.6180339;
/** In dots. Searching for the end of a gap saves time only if it is longer than the gaps in a dither. */
const SHORT_GAP = 8;
const [FIRST_SEED, SECOND_SEED] = [0x2545f491, 0x6c8e9cf5];

/**
 * Hashes a page's dots at the printer's own resolution, ink by ink. A rectangle of ink adds a term for each of its corners,
 * and those of neighbours cancel. So the hash does not depend on the order of the rows, or on how they were split.
 */
export class DotHash {
  private first = 0;
  private second = 0;
  private readonly smallest = { width: Infinity, height: Infinity };

  add(row: SampleRow, { x, y, dotWidth, dotHeight, rows = 1 }: RowPosition, ink: Ink): void {
    let [first, second] = [0, 0];
    for (let dot = 0, previous = 0, blanks = 0; dot <= row.length; dot++) {
      const level = dot < row.length ? row.level(dot) : 0;
      if (level !== previous) {
        const edge = inUnits(x + dot * dotWidth);
        first = (first + Math.imul(previous - level, mix(edge ^ FIRST_SEED))) | 0;
        second = (second + Math.imul(previous - level, mix(edge ^ SECOND_SEED))) | 0;
        previous = level;
        blanks = 0;
      } else if (level === 0 && ++blanks > SHORT_GAP) dot = row.nextInked(dot) - 1;
    }
    const inkKey = [...ink].reduce<number>((key, part = 0) => mix(key + Math.round(part * 4096) + 1), 0);
    const [top, bottom] = [inUnits(y) + inkKey, inUnits(y + dotHeight) + inkKey];
    this.first = (this.first + Math.imul(first, mix(bottom ^ SECOND_SEED) - mix(top ^ SECOND_SEED))) | 0;
    this.second = (this.second + Math.imul(second, mix(bottom ^ FIRST_SEED) - mix(top ^ FIRST_SEED))) | 0;
    this.smallest.width = Math.min(this.smallest.width, dotWidth);
    this.smallest.height = Math.min(this.smallest.height, dotHeight / rows);
  }

  finish(): Dots {
    const dpi = { x: Math.round(72 / this.smallest.width), y: Math.round(72 / this.smallest.height) };
    return { hash: `${this.first} ${this.second}`, dpi };
  }
}

function inUnits(points: number): number {
  return Math.floor(points * UNITS_PER_POINT + 1 - ROUND_UP_FROM) | 0;
}

/** Makes each bit of the result depend on all bits of `value`. */
function mix(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}
