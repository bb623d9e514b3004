import type { ImageReference } from '../../model/reference.js';
import type { Size } from '../../picture/picture.js';
import { UNKNOWN_PAPER, type Request } from '../request.js';
import { alignIn, scaleToFill, scaleToFit, sizeOf, turnSize, type Box } from '../sheets/boxes.js';
import type { Arrangement, LayoutRule, SheetPaper } from '../sheets/model.js';
import { alignmentsOf, areasOf, CENTRED, orientationOf, TURNS_OF } from '../sheets/placing-options.js';
import { askedPaper } from '../sheets/printable-area.js';
import { selectSheets } from '../sheets/select-sheets.js';
import { movePoint, UPRIGHT } from '../transform.js';

/** The pixels per inch that filters assume for an image that states none. */
const ASSUMED_RESOLUTIONS = [72, 96, 128, 200];
const POSITION = /^(center|(top|bottom)(-(left|right))?|left|right)$/;
/** By how many points an image may exceed an area and still fit. */
const ROUNDING = 0.5;

/** Places an image as CUPS's manual says for `scaling`, `natural-scaling`, `ppi` and `position`, and IPP for `print-scaling`. */
export function imageLayout(image: ImageReference): LayoutRule {
  return (request) => {
    const paper = askedPaper(request);
    if (!paper) return UNKNOWN_PAPER;
    const reason = whyUnknown(request);
    if (reason) return reason;
    const choices = turnsOf(image, request, paper).map((turns) => arrangements(image, request, paper, turns));
    const fitting = choices.flat().filter((each) => each !== undefined);
    if (choices.every((each) => each.length === 0)) return 'the margins leave no room on the paper';
    if (choices.every((each) => each.includes(undefined)))
      return 'the image is split over several sheets, and CUPS does not say where';
    return [selectSheets([fitting], request)];
  };
}

function whyUnknown({ value }: Request): string | undefined {
  const unsupported = ['number-up', 'page-border', 'page-label', 'booklet'].find(
    (name) => !/^(1|none|off|false)$/i.test(value(name) ?? 'none'),
  );
  if (unsupported) return `CUPS does not say what ${unsupported} does to an image`;
  if (!POSITION.test(value('position') ?? 'center')) return `there is no position ${value('position')}`;
  const invalid = ['scaling', 'natural-scaling', 'ppi'].find(
    (name) => !/^[1-9]\d*(x[1-9]\d*)?$/.test(value(name) ?? '1'),
  );
  return invalid && `${invalid}=${value(invalid)} is not a whole number from 1`;
}

function turnsOf({ pixels, hasOrientation }: ImageReference, request: Request, paper: SheetPaper): number[] {
  // Filters differ in whether they apply the file's own orientation.
  if (hasOrientation) return [0, 1, 2, 3];
  const gainsByTurning = scaleToFit(turnSize(pixels, 1), paper.printable) > 0.99 * scaleToFit(pixels, paper.printable);
  const orientation = orientationOf(request);
  return orientation ? TURNS_OF[orientation] : gainsByTurning ? [0, 1, 3] : [0];
}

/** An undefined entry is a size that is larger than the sheet and may not be cropped. */
function arrangements(image: ImageReference, request: Request, paper: SheetPaper, quarterTurns: number) {
  const [x, y] = alignmentsOf(request).at(-1) ?? CENTRED;
  const mirrored = request.isOn('mirror');
  // "Top" and "left" may be those of the paper or of the image as it lies there.
  const frames = [UPRIGHT, { quarterTurns, mirrored: false }, { quarterTurns, mirrored }];
  const alignments = [
    ...new Map(frames.map((frame) => movePoint(x, y, frame)).map((each) => [each.join(), each])).values(),
  ];
  const isBorderless = sizeOf(paper.printable).width === paper.width && sizeOf(paper.printable).height === paper.height;
  return areasOf(paper, quarterTurns, request).flatMap((area) =>
    sizesOf(image, request, { area, quarterTurns, isBorderless }).flatMap(({ size, isCropped }) =>
      alignments.map((alignment): Arrangement | undefined => {
        const placement = { page: 0, box: alignIn(area, size, 1, alignment), quarterTurns, mirrored, clip: area };
        return isCropped || fits(size, area) ? { paper, placements: [placement] } : undefined;
      }),
    ),
  );
}

interface Space {
  area: Box;
  quarterTurns: number;
  isBorderless: boolean;
}

/** The right sizes of an image, in points. Nothing ranks the scaling options, so each given one's size is right. */
function sizesOf(
  { pixels, resolutions }: ImageReference,
  request: Request,
  { area, quarterTurns, isBorderless }: Space,
): { size: Size; isCropped?: boolean }[] {
  const { value } = request;
  const scaled = ({ width, height }: Size, scale: number) => ({ width: width * scale, height: height * scale });
  const at = (x: number, y = x) =>
    turnSize({ width: (pixels.width * 72) / x, height: (pixels.height * 72) / y }, quarterTurns);
  const shape = at(resolutions[0]?.x ?? 72, resolutions[0]?.y);
  const fit = { size: scaled(shape, scaleToFit(shape, area)) };
  const fill = { size: scaled(shape, scaleToFill(shape, area)), isCropped: true };
  const [ppiX, ppiY] = value('ppi')?.split('x').map(Number) ?? [];
  const stated = resolutions.map(({ x, y }) => at(x, y));
  const natural = ppiX ? [at(ppiX, ppiY)] : stated.length > 0 ? stated : ASSUMED_RESOLUTIONS.map((each) => at(each));
  // IPP does not say how large an unscaled image is, and cups-filters takes a pixel for a point.
  const unscaled = [...natural, at(72)].map((size) => ({ size, isCropped: true }));
  const ifFitting = unscaled.filter(({ size }) => fits(size, area));
  const auto = [fit, ...ifFitting, ...(isBorderless ? [fill] : [])];
  const byPrintScaling = new Map(
    Object.entries({ fit: [fit], fill: [fill], none: unscaled, 'auto-fit': [fit, ...ifFitting], auto }),
  );
  const percent = (name: string) => Number.parseInt(value(name) ?? '100') / 100;
  const fitOption = ['fit-to-page', 'fitplot'].find((name) => value(name) !== undefined);
  const isNatural = ppiX !== undefined || value('natural-scaling') || (fitOption && !request.isOn(fitOption));
  const asked = [
    ...(value('scaling') ? [{ size: scaled(fit.size, percent('scaling')) }] : []),
    ...(isNatural ? natural.map((size) => ({ size: scaled(size, percent('natural-scaling')) })) : []),
    ...(fitOption && request.isOn(fitOption) ? [fit] : []),
    ...(request.isOn('fill') ? [fill] : []),
    ...(request.isOn('crop-to-fit') ? unscaled : []),
    ...(byPrintScaling.get(value('print-scaling')?.toLowerCase() ?? '') ?? []),
  ];
  return asked.length > 0 ? asked : auto;
}

function fits({ width, height }: Size, area: Box): boolean {
  return width <= sizeOf(area).width + ROUNDING && height <= sizeOf(area).height + ROUNDING;
}
