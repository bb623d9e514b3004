import type { Size } from '../../picture/picture.js';
import type { Request } from '../request.js';
import { shapeOf } from '../sizes.js';
import { alignIn, boxOf, scaleToFill, scaleToFit, sizeOf, turnBox, turnSize, type Box } from './boxes.js';
import type { SheetPaper, Placement } from './model.js';
import type { DocumentPage } from './one-up.js';
import { alignmentsOf, areasOf, hasMargins, orientationOf } from './placing-options.js';
import { askedPaper, isBorderless } from './printable-area.js';
import { inverseOf, turnPlacement } from './turn.js';

/** The cells along the longer and the shorter side of a sheet, by `number-up`. */
export const GRIDS = new Map<number, readonly [number, number]>([
  [2, [2, 1]],
  [4, [2, 2]],
  [6, [3, 2]],
  [9, [3, 3]],
  [16, [4, 4]],
]);

interface Grid {
  columns: number;
  rows: number;
  /** On the sheet as it is held for reading. */
  area: Box;
}

/** The right ways to put several pages on one sheet. */
export function arrangeInGrid(
  pages: DocumentPage[],
  perSheet: number,
  paper: SheetPaper,
  request: Request,
): Placement[][] {
  const [more, fewer] = GRIDS.get(perSheet) ?? [1, 1];
  const orientation = orientationOf(request);
  const paperShape = shapeOf(paper) || 1;
  // The cells are made for pages of the paper's shape, of the orientation asked for, or of the document's shape.
  const cellShapes = new Set([
    orientation === 'landscape' ? -1 : paperShape,
    ...pages.map(({ size }) => shapeOf(size) || paperShape),
  ]);
  return [...cellShapes].flatMap((cellShape) => {
    const sheetShape = more === fewer ? cellShape : -cellShape;
    const [columns, rows] = sheetShape < 0 ? [more, fewer] : [fewer, more];
    const sheetTurns = sheetShape === paperShape ? [orientation === 'upside-down' ? 2 : 0] : [1, 3];
    return sheetTurns.flatMap((quarterTurns) => {
      const turn = { quarterTurns, mirrored: false };
      const areas = [...areasOf(paper, quarterTurns, request), ...(hasMargins(request) ? [] : [boxOf(paper)])];
      return areas
        .map((area) => turnBox(area, paper, inverseOf(turn)))
        .flatMap((area) =>
          fillGrid(pages, { columns, rows, area }, turnSize(paper, Number(cellShape !== paperShape)), request),
        )
        .map((placements) => placements.map((each) => turnPlacement(each, turnSize(paper, quarterTurns), turn)));
    });
  });
}

/** `sheet` is the paper, turned to the shape that the cells are made for. */
function fillGrid(pages: DocumentPage[], grid: Grid, sheet: Size, request: Request): Placement[][] {
  const isAcross = (size: Size) => shapeOf(size) === -(shapeOf(sheet) || 1);
  const order = request.value('number-up-layout') ?? 'lrtb';
  // A page of the other shape may be turned either way, or made smaller.
  return (pages.some(({ size }) => isAcross(size)) ? [1, 3, 0] : [0]).flatMap((turn) => {
    const turned = pages.map(({ page, size }) => {
      const quarterTurns = isAcross(size) ? turn : 0;
      return { page, quarterTurns, size: turnSize(size, quarterTurns) };
    });
    const place = (shape: Size, inCell: (size: Size, cell: Box) => Pick<Placement, 'box' | 'clip'>) =>
      [grid, withoutGaps(grid, shape)].map((cells) =>
        turned.map(({ page, quarterTurns, size }, index) => ({
          page,
          quarterTurns,
          mirrored: false,
          ...inCell(size, cellOf(index, cells, order)),
        })),
      );
    const fitted = alignmentsOf(request).flatMap((alignment) =>
      place(turned[0]?.size ?? sheet, (size, cell) => ({
        box: alignIn(cell, size, scaleToFit(size, cell), alignment),
      })),
    );
    // A filter may also put each page on the paper as if it were alone, and then make that paper smaller.
    const onPaper = scalesOnPaper(sheet, request).flatMap((scaleOf) =>
      place(sheet, (size, cell) => {
        const scale = scaleToFit(sheet, cell);
        const [box, clip] = [alignIn(cell, size, scaleOf(size) * scale), alignIn(cell, sheet, scale)];
        return Math.abs(box.left - clip.left) + Math.abs(box.top - clip.top) < 1 ? { box } : { box, clip };
      }),
    );
    return [...fitted, ...onPaper];
  });
}

function scalesOnPaper(sheet: Size, request: Request): ((page: Size) => number)[] {
  const { value, isOn } = request;
  const mode = value('print-scaling') ?? (isOn('fit-to-page') || isOn('fitplot') ? 'fit' : 'auto');
  const fit = (page: Size) => scaleToFit(page, boxOf(sheet));
  const paper = askedPaper(request);
  const fills = mode === 'fill' || isOn('fill') || (mode === 'auto' && paper && isBorderless(paper));
  return [
    (page) => (mode === 'fit' ? fit(page) : Math.min(1, fit(page))),
    ...(mode === 'none' || isOn('crop-to-fit') ? [() => 1] : []),
    ...(fills ? [(page: Size) => scaleToFill(page, boxOf(sheet))] : []),
  ];
}

/** pdftopdf centres each page in its cell, and pstops centres the pages together. */
function withoutGaps({ columns, rows, area }: Grid, page: Size): Grid {
  const block = { width: page.width * columns, height: page.height * rows };
  return { columns, rows, area: alignIn(area, block, scaleToFit(block, area)) };
}

/** `order` is a value of `number-up-layout`: two directions, of which the first is followed first. */
function cellOf(index: number, { columns, rows, area }: Grid, order: string): Box {
  const [across, down] = /^(tb|bt)/.test(order)
    ? [Math.floor(index / rows), index % rows]
    : [index % columns, Math.floor(index / columns)];
  const column = /^(..)?rl/.test(order) ? columns - 1 - across : across;
  const row = /^(..)?bt/.test(order) ? rows - 1 - down : down;
  const [width, height] = [sizeOf(area).width / columns, sizeOf(area).height / rows];
  const [left, top] = [area.left + column * width, area.top + row * height];
  return { left, top, right: left + width, bottom: top + height };
}
