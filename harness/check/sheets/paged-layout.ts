import type { Size } from '../../picture/picture.js';
import { UNKNOWN_PAPER, isInRanges, type Request } from '../request.js';
import { sizeOf } from './boxes.js';
import type { Arrangement, ExpectedSheet, JobLayout, SheetPaper } from './model.js';
import { arrangeInGrid, GRIDS } from './number-up.js';
import { arrangeAlone } from './one-up.js';
import { askedPaper, withinMargins } from './printable-area.js';
import { selectSheets } from './select-sheets.js';
import { turnArrangement } from './turn.js';

/** Options that place pages. A job with none of them, and none that rearranges the pages, has no layout to check. */
const PLACING = [
  'page-set',
  'outputorder',
  'landscape',
  'orientation-requested',
  'print-scaling',
  'fit-to-page',
  'fitplot',
];
const UNSUPPORTED = ['booklet', 'page-label', 'raw'];

/** The layout rule for documents that have pages of their own: PDF and PostScript. */
export function pagedLayout(request: Request, document: Size[]): JobLayout[] | string | undefined {
  const { value, rearrangedBy } = request;
  const isPlain = !rearrangedBy && PLACING.every((name) => value(name) === undefined);
  return isPlain ? undefined : layoutsOf(request, document);
}

/** Works out the right layouts of a document's pages, even for a job with no option that places them. */
export function layoutsOf(request: Request, document: Size[]): JobLayout[] | string | undefined {
  const { value, rearrangedBy } = request;
  const unsupported = UNSUPPORTED.find((name) => !/^(none|off|false)$/i.test(value(name) ?? 'none'));
  if (unsupported) return `${unsupported} rearranges the pages`;
  const perSheet = Number(value('number-up') ?? 1);
  if (perSheet !== 1 && !GRIDS.has(perSheet)) return `CUPS does not define number-up=${value('number-up')}`;
  const paper = askedPaper(request);
  if (!paper) return rearrangedBy && UNKNOWN_PAPER;
  const { width, height } = sizeOf(withinMargins(paper, request));
  if (width <= 0 || height <= 0) return 'the margins leave no room on the paper';

  const impose = (pages: number[]) =>
    Array.from({ length: Math.ceil(pages.length / perSheet) }, (_, sheet) =>
      expectedSheet(pages.slice(sheet * perSheet, (sheet + 1) * perSheet), document, paper, request),
    );
  const all = [...document.keys()];
  const layouts = [selectSheets(impose(all), request)];
  if (value('page-ranges') === undefined || (perSheet === 1 && value('page-set') === undefined)) return layouts;
  // CUPS applies the ranges to the sheets, and IPP to the pages of the document.
  const inRanges = impose(all.filter((index) => isInRanges(index + 1, value)));
  return [...layouts, selectSheets(inRanges, { value: (name) => (name === 'page-ranges' ? undefined : value(name)) })];
}

function expectedSheet(indexes: number[], document: Size[], asked: SheetPaper, request: Request): ExpectedSheet {
  const pages = indexes.flatMap((page) => (document[page] ? [{ page, size: document[page] }] : []));
  const [first] = pages;
  if (!first) return [];
  const perSheet = Number(request.value('number-up') ?? 1);
  // With no size asked for, CUPS may take that of the document.
  const sizes = request.paper?.asked ? [] : new Set([first.size, document[0] ?? first.size]);
  const border = /^(single|double)/.test(request.value('page-border') ?? '');
  const arrangements = [asked, ...[...sizes].map((size) => withMarginsOf(asked, size))].flatMap((paper) =>
    (perSheet === 1 ? arrangeAlone(first, paper, request) : arrangeInGrid(pages, perSheet, paper, request)).map(
      (placements): Arrangement => ({ paper, placements, border }),
    ),
  );
  const distinct = [...new Map(arrangements.map((each) => [keyOf(each), each])).values()];
  if (!request.isOn('mirror')) return distinct;
  return distinct.map((each) => ({ ...turnArrangement(each, { quarterTurns: 0, mirrored: true }), paper: each.paper }));
}

function withMarginsOf({ width, height, printable }: SheetPaper, size: Size): SheetPaper {
  const [right, bottom] = [size.width - (width - printable.right), size.height - (height - printable.bottom)];
  return { width: size.width, height: size.height, printable: { ...printable, right, bottom } };
}

function keyOf(arrangement: Arrangement): string {
  return JSON.stringify(arrangement, (_, value: unknown) => (typeof value === 'number' ? Math.round(value) : value));
}
