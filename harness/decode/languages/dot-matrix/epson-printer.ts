import type { Ink } from '../../../picture/picture.js';
import { INKS } from '../../../picture/sheet.js';
import { Undecodable } from '../../model.js';
import { DotMatrixPrinter, type Density } from './printer.js';

/** By the colour byte of `ESC i`; its high half is the density of `ESC ( r`. */
const COLOURS: Record<number, Ink> = {
  0x00: INKS.black,
  0x01: INKS.magenta,
  0x02: INKS.cyan,
  0x03: [1, 1, 0],
  0x04: INKS.yellow,
  0x05: INKS.black,
  0x06: INKS.black,
  0x07: [0, 1, 1],
  0x08: [1, 1, 0],
  0x09: [0.03, 0.03, 0.03],
  0x0a: [0, 0.5, 1],
  0x0b: [1, 0, 1],
  0x10: [0.5, 0.5, 0.5],
  0x11: [0, 0.35, 0],
  0x12: [0.35, 0, 0],
  0x24: [0.2, 0.3, 1],
  0x30: [0.2, 0.2, 0.2],
  0x40: INKS.black,
  0x60: INKS.black,
};

const LAST_BASIC_INK = 0x04;

/** Red and green, which a ribbon overprints; ink jets use these numbers for more black nozzles. */
const RIBBON_MIXES: Record<number, Ink> = { 5: [0, 1, 1], 6: [1, 0, 1] };

/** In points: every eighth column. */
const DEFAULT_TABS = Array.from({ length: 32 }, (_, index) => (index + 1) * 8 * 7.2);

export class EpsonPrinter extends DotMatrixPrinter {
  tabs = DEFAULT_TABS;
  /** In points, from `ESC ( U`. */
  units?: { page: number; x: number; y: number };
  /** From `ESC ( G`. */
  isGraphicsMode = false;
  /** From `ESC ( D`. */
  rasterDensity?: Density;
  /** In steps of the paper feed, where the line spacing was given so. */
  lineSteps?: number;
  /** In points: 1/216 inch with 9 pins, and 1/180 with more. Only the first image tells which. */
  private step?: number;
  private pendingSteps = 0;

  /** Receipts, and other languages that start like ESC/P, have bit images and no form feed. */
  override get isCutShort(): boolean {
    return super.isCutShort && (this.pages > 0 || this.tallestBlock > 0);
  }

  protected override get depth(): number {
    return super.depth + this.pendingSteps;
  }

  feedSteps(steps: number): void {
    if (this.step) this.y += steps * this.step;
    else this.pendingSteps += steps;
  }

  /** Only the first call sets the step size. */
  setStepSize(perInch: number): void {
    this.step ??= 72 / perInch;
    this.y += this.pendingSteps * this.step;
    this.pendingSteps = 0;
  }

  spaceLines(points: number): void {
    [this.lineSpacing, this.lineSteps] = [points, undefined];
  }

  selectColour(code: number): void {
    const ink = COLOURS[code];
    if (!ink) throw new Undecodable(`ink ${code} is not known`);
    // Several of the further inks are drawn alike, such as photo black and matte black.
    if (code > LAST_BASIC_INK) this.job.uses('ink', code);
    this.ink = [ink[0], ink[1], ink[2], code];
  }

  selectRibbon(code: number): void {
    const mixed = RIBBON_MIXES[code];
    if (mixed) this.ink = mixed;
    else this.selectColour(code);
  }

  reset(): void {
    this.spaceLines(12);
    [this.left, this.top, this.characterWidth, this.ink, this.tabs] = [0, 0, 7.2, INKS.black, DEFAULT_TABS];
    this.units = this.rasterDensity = this.foot = undefined;
    this.isGraphicsMode = false;
  }

  override newLine(): void {
    this.x = this.left;
    if (this.lineSteps === undefined) this.y += this.lineSpacing;
    else this.feedSteps(this.lineSteps);
  }

  override eject(): void {
    super.eject();
    this.pendingSteps = 0;
  }
}
