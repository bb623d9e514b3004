import type { Size } from '../../picture/picture.js';
import { UNKNOWN_PAPER, type Request } from '../request.js';
import { boxOf, grow, sizeOf, turnBox, type Box } from '../sheets/boxes.js';
import type { Arrangement, JobLayout } from '../sheets/model.js';
import { areasOf, orientationOf, TURNS_OF } from '../sheets/placing-options.js';
import { askedPaper } from '../sheets/printable-area.js';
import { selectSheets } from '../sheets/select-sheets.js';
import { inverseOf } from '../sheets/turn.js';
import { breakIntoPages, type TextPage } from './break-into-pages.js';

/** A page of text on its paper. Sizes are in points, on the sheet as it is held for reading. */
export interface TextArrangement extends Arrangement {
  text: { lines: TextPage; cell: Size; area: Box };
}

/** CUPS's defaults for characters and lines per inch. */
const [CPI, LPI] = [10, 6];
/** Smaller characters run together in a page's picture. */
const MIN_CELL = { width: 4, height: 7 };
const MAX_PAGES = 500;
const UNSUPPORTED = `prettyprint columns number-up page-border page-label booklet mirror fit-to-page fitplot fill
  crop-to-fit print-scaling raw`.split(/\s+/);
/** All but the Latin, Greek and Cyrillic characters that take one cell in any fixed-width font. */
const IRREGULAR =
  /[^\b\t\n\f\r -~\xa0-\xac\xae-\u017f\u0391-\u03c9\u0401-\u045f\u2013\u2014\u2018-\u201e\u2022\u2026\u20ac]/u;

/** Sets text as CUPS's manual says for `cpi`, `lpi`, `wrap` and the page margins. Returns a reason if it cannot. */
export function textLayouts(text: string, request: Request): JobLayout[] | string {
  const { value, isOn } = request;
  const paper = askedPaper(request);
  if (!paper) return UNKNOWN_PAPER;
  const unsupported = UNSUPPORTED.find((name) => !/^(1|none|off|no|false)$/i.test(value(name) ?? 'none'));
  if (unsupported) return `the lines of a text are not followed through ${unsupported}`;
  if (/\r(?![\r\n]|$)/.test(text)) return 'the text has a carriage return alone, which may or may not end a line';
  const irregular = IRREGULAR.exec(text)?.[0].codePointAt(0);
  if (irregular !== undefined)
    return `the text has U+${irregular.toString(16).toUpperCase().padStart(4, '0')}, whose width depends on the font or the filter`;
  const cell = { width: 72 / Number(value('cpi') ?? CPI), height: 72 / Number(value('lpi') ?? LPI) };
  if (!(cell.width >= MIN_CELL.width && cell.height >= MIN_CELL.height)) return 'cpi or lpi makes the text too small';

  const layouts: JobLayout[] = [];
  for (const quarterTurns of TURNS_OF[orientationOf(request) ?? 'portrait']) {
    const turn = { quarterTurns, mirrored: false };
    const distinct = new Map(areasOf(paper, quarterTurns, request).map((each) => [Object.values(each).join(), each]));
    for (const onPaper of distinct.values()) {
      if (!isInside(onPaper, grow(paper.printable, 1)))
        return "the margins are smaller than the printer's, which cuts the text";
      const area = turnBox(onPaper, paper, inverseOf(turn));
      const count = (side: keyof Size) => Math.floor(sizeOf(area)[side] / cell[side] + 1e-6);
      const grid = {
        columns: count('width'),
        rows: count('height'),
        wraps: value('wrap') === undefined || isOn('wrap'),
      };
      if (grid.columns < 1 || grid.rows < 1) continue;
      const pages = breakIntoPages(text, grid);
      if (pages.length > MAX_PAGES) return `the text has more than ${MAX_PAGES} pages`;
      const sheets = pages.map((lines, page): TextArrangement[] => [
        { paper, placements: [{ page, box: boxOf(paper), ...turn }], text: { lines, cell, area } },
      ]);
      layouts.push(selectSheets(sheets, request));
    }
  }
  return layouts.length > 0 ? layouts : 'the margins leave no room on the paper';
}

export function isText(arrangement: Arrangement): arrangement is TextArrangement {
  return 'text' in arrangement;
}

function isInside({ left, top, right, bottom }: Box, outer: Box): boolean {
  return left >= outer.left && top >= outer.top && right <= outer.right && bottom <= outer.bottom;
}
