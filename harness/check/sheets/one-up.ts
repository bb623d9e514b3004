import type { Size } from '../../picture/picture.js';
import type { Request } from '../request.js';
import { shapeOf } from '../sizes.js';
import { alignIn, boxOf, scaleToFill, scaleToFit, turnSize, type Box } from './boxes.js';
import type { SheetPaper, Placement } from './model.js';
import { alignmentsOf, areasOf, hasMargins, orientationOf, type Alignment } from './placing-options.js';
import { isBorderless, SAME_SCALE } from './printable-area.js';

export interface DocumentPage {
  page: number;
  size: Size;
}

const CORNERS: Alignment[] = [
  [0, 0],
  [0, 1],
  [1, 0],
  [1, 1],
];

/** The right ways to put one page on a sheet of its own. */
export function arrangeAlone({ page, size }: DocumentPage, paper: SheetPaper, request: Request): Placement[][] {
  return turnsOf(size, paper, request).flatMap((quarterTurns) =>
    areasOf(paper, quarterTurns, request)
      .flatMap((area) => boxesOf(turnSize(size, quarterTurns), paper, area, request))
      .map((box) => [{ page, box, quarterTurns, mirrored: false }]),
  );
}

function turnsOf(size: Size, paper: SheetPaper, request: Request): number[] {
  const orientation = orientationOf(request);
  const crossing = shapeOf(size) * shapeOf(paper);
  const isAutomatic = request.value('pdfAutoRotate') === undefined || request.isOn('pdfAutoRotate');
  const unturned = orientation === 'upside-down' ? 2 : 0;
  // IPP lets a document's own orientation stand, and cups-filters turns each page to lie along the paper.
  if (orientation === 'landscape') return (isAutomatic && crossing >= 0) || shapeOf(paper) < 0 ? [1, 3, 0, 2] : [1, 3];
  if (crossing > 0) return [unturned];
  const mayStay = crossing === 0 || orientation || !isAutomatic || scaleToFit(size, boxOf(paper)) >= SAME_SCALE;
  return mayStay ? [unturned, 1, 3] : [1, 3];
}

/** `print-scaling` is as in PWG 5100.16. Without it, CUPS's manual keeps the page's size, and IPP's default is `auto`. */
function boxesOf(size: Size, paper: SheetPaper, area: Box, request: Request): Box[] {
  const { value, isOn } = request;
  const whole = boxOf(paper);
  const placed = (within: Box, scale: number, alignments = alignmentsOf(request)) =>
    alignments.map((alignment) => alignIn(within, size, scale, alignment));
  const fit = placed(area, scaleToFit(size, area));
  const fitPaper = hasMargins(request) ? [] : placed(whole, scaleToFit(size, whole));
  const fill = [whole, area].flatMap((within) => placed(within, scaleToFill(size, within)));
  const unscaled = [whole, area].flatMap((within) => placed(within, 1));
  // A page that is larger than the printable area, but not than the paper, may count as either.
  const automatic = (shrunk: Box[]) => [
    ...(scaleToFit(size, whole) >= SAME_SCALE ? unscaled : []),
    ...(scaleToFit(size, area) < 1 || isOn('ipp-attribute-fidelity') ? shrunk : []),
  ];
  const byMode: Record<string, Box[]> = {
    fit,
    fill,
    none: unscaled,
    'auto-fit': automatic(fit),
    auto: automatic(isBorderless(paper) ? [...fill, ...fit] : fit),
  };
  const older = [
    ...(isOn('fit-to-page') || isOn('fitplot') ? [...fit, ...fitPaper] : []),
    ...(isOn('fill') ? fill : []),
    ...(isOn('crop-to-fit') ? unscaled : []),
  ];
  const asked = [...(byMode[value('print-scaling') ?? ''] ?? []), ...older];
  const usual = [...unscaled, ...placed(whole, 1, CORNERS), ...fit, ...fitPaper, ...(isBorderless(paper) ? fill : [])];
  // CUPS defines these two for images only, so a filter may follow them for pages or not.
  const percentages = [Number(value('scaling')) * scaleToFit(size, area), Number(value('natural-scaling'))].filter(
    (percent) => percent > 0,
  );
  return [...(asked.length > 0 ? asked : usual), ...percentages.flatMap((percent) => placed(area, percent / 100))];
}
