import { finding, type Diagnostic } from '../../model/finding.js';
import type { Picture } from '../../picture/picture.js';
import { printable } from '../../system/text/printable.js';
import { inkMapOf, InkMeter } from '../ink-map.js';
import type { PrintedPage } from '../printout.js';
import { isTwoSided } from '../request.js';
import { scaleBox, sizeOf, turnBox, turnSize, type Box } from '../sheets/boxes.js';
import { PLACE_POINTS_WITHOUT_PAPER } from '../sheets/compare-sheet.js';
import type { ExpectedSheet } from '../sheets/model.js';
import { SheetMatcher, sheetOf, type SheetMatch } from '../sheets/sheet-matcher.js';
import { inverseOf, turnArrangement } from '../sheets/turn.js';
import { movePoint, type Transform } from '../transform.js';
import { findLines, type LineMatch } from './find-lines.js';
import { isText, type TextArrangement } from './text-layout.js';

/** In points. Fonts differ in where a character lies in its cell. */
const PLACE_POINTS = 4;
const SHOWN_CHARACTERS = 40;

interface Reading {
  arrangement: TextArrangement;
  turn: Transform;
  lines: LineMatch;
}

/** Compares printed sheets with pages of text, line by line. */
export class TextMatcher extends SheetMatcher {
  override isInked(sheet: ExpectedSheet): boolean {
    return sheet.filter(isText).some(({ text }) => text.lines.some((line) => line !== ''));
  }

  override describe(page: PrintedPage, sheet: ExpectedSheet): Diagnostic {
    const { arrangement, lines } = this.read(page, sheet) ?? {};
    const row = lines?.wrong?.row ?? 0;
    const line = arrangement?.text.lines[row]?.trim();
    if (!line) return finding('layout', `no ink beside the lines of sheet ${page.number}`, `ink in line ${row + 1}`);
    const shown = printable(line.length > SHOWN_CHARACTERS ? `${line.slice(0, SHOWN_CHARACTERS)}…` : line);
    const expected = `"${shown}" in line ${row + 1} of sheet ${page.number}`;
    return lines?.wrong?.isMissing
      ? finding('blank', expected, 'all or part of it left blank')
      : finding('layout', expected, 'other text');
  }

  protected override search(page: PrintedPage, sheet: ExpectedSheet): SheetMatch | undefined {
    const reading = this.read(page, sheet);
    const isBack = isTwoSided(this.input.request) && (reading?.arrangement.placements[0]?.page ?? 0) % 2 === 1;
    if (reading?.lines.errors !== 0) return undefined;
    const diagnostics = checkMargins(page, reading, isBack);
    const why = 'PCL moves the back of the sheet, and the decoder does not mirror that move as a printer may';
    return {
      turn: reading.turn,
      diagnostics: diagnostics.length > 0 && this.isMovedBack(page) ? [{ check: 'layout', why }] : diagnostics,
    };
  }

  private isMovedBack({ number, duplex }: PrintedPage): boolean {
    const offsets = this.input.printout.settings.filter(({ name }) => name.includes('left registration'));
    return number % 2 === 0 && duplex === 'long-edge' && new Set(offsets.map(({ value }) => value)).size > 1;
  }

  /** The turn of the sheet in which its lines have the fewest errors. */
  private read(page: PrintedPage, sheet: ExpectedSheet): Reading | undefined {
    const [picture, inked] = [page.picture(), page.thumbnail.box];
    let best: Reading | undefined;
    for (const arrangement of sheet.filter(isText)) {
      for (const turn of this.turnsOf(page, arrangement)) {
        const [placement] = turnArrangement(arrangement, turn).placements;
        if (!picture || !inked || !placement) continue;
        const { lines: text, cell, area } = arrangement.text;
        const lines = findLines(pageInkOf(picture, inked, inverseOf(placement)), text, cell, {
          x: area.left,
          y: area.top,
        });
        const reading = { arrangement, turn, lines };
        if (lines.errors === 0) return reading;
        // In a wrong turn nothing matches, whatever the count.
        if (!best || lines.errors < best.lines.errors / 2) best = reading;
      }
    }
    return best;
  }
}

function checkMargins(page: PrintedPage, { arrangement, lines }: Reading, isBack: boolean): Diagnostic[] {
  const { paper, placements, text } = arrangement;
  const { left, top, right, bottom } = paper.printable;
  const turns = placements[0]?.quarterTurns ?? 0;
  const unprintable = { width: Math.max(left, paper.width - right), height: Math.max(top, paper.height - bottom) };
  const { width, height } = sheetOf(page).hasExactOrigin ? { width: 0, height: 0 } : turnSize(unprintable, turns);
  const tolerance = page.paper ? PLACE_POINTS : PLACE_POINTS_WITHOUT_PAPER;
  // On the back of a sheet, left and right may be swapped to keep the margin at the binding.
  const lefts = [text.area.left, ...(isBack ? [turnSize(paper, turns).width - text.area.right] : [])];
  const isAcross = lefts.some((each) => Math.abs(lines.x - each) <= tolerance + width);
  if (isAcross && Math.abs(lines.y - text.area.top) <= tolerance + height) return [];
  const place = (fromLeft: number, fromTop: number) =>
    `${fromLeft.toFixed(0)} pt from the left and ${fromTop.toFixed(0)} pt from the top`;
  const expected = `the text of sheet ${page.number} ${place(text.area.left, text.area.top)}`;
  return [finding('layout', expected, `it ${place(lines.x, lines.y)}`)];
}

/** Lighter pixels are taken for paper. */
const MIN_INK = 24;

/**
 * Measures the ink of a page after it is mirrored and turned. `inked` is its thumbnail's box, and the meter's box is around
 * the same ink. It keeps the picture's full resolution, since a thumbnail blurs the spaces between words.
 */
export function pageInkOf(picture: Picture, inked: Box, transform: Transform): InkMeter {
  const step = 72 / picture.dpi;
  const round = ({ left, top, right, bottom }: Box) => {
    return { left: Math.round(left), top: Math.round(top), right: Math.round(right), bottom: Math.round(bottom) };
  };
  const source = round(scaleBox(inked, picture));
  const target = round(turnBox(source, picture, transform));
  const [from, to] = [sizeOf(source), sizeOf(target)];
  const amounts = new Float32Array(to.width * to.height);
  for (let y = 0; y < from.height; y++) {
    for (let x = 0, at = ((source.top + y) * picture.width + source.left) * 3; x < from.width; x++, at += 3) {
      const ink =
        255 - Math.min(picture.rgb[at] as number, picture.rgb[at + 1] as number, picture.rgb[at + 2] as number);
      if (ink < MIN_INK) continue;
      const [across, down] = movePoint((x + 0.5) / from.width, (y + 0.5) / from.height, transform);
      amounts[Math.floor(down * to.height) * to.width + Math.floor(across * to.width)] = ink;
    }
  }
  return new InkMeter(inkMapOf(amounts, to.width, step), scaleBox(target, { width: step, height: step }));
}
