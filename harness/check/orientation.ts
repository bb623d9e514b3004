import { finding, worstOf, type Diagnostic } from '../model/finding.js';
import { POINTS_PER_MM } from '../system/pwg-media.js';
import { mayCrop } from './cropping.js';
import type { PrintedPage, CheckInput } from './printout.js';
import { isTwoSided, type Request } from './request.js';
import { MIN_PARTIAL_SIMILARITY, MIN_SIMILARITY } from './similarity.js';
import { aspectOf, longSide, shapeOf, shortSide } from './sizes.js';
import type { Thumbnail } from './thumbnail.js';
import { movePoint } from './transform.js';

/** How far a page's centre may move, as a share of the paper's side. Scaling to the printable area moves it less. */
const SHIFT_TOLERANCE = 0.1;
/** A typical unprintable margin, as a share of the paper's side. */
const EDGE = 0.03;

/** The `orientation` check: finds a page that is turned, mirrored, clipped or shifted, or has extra ink. */
export function checkOrientation(input: CheckInput): Diagnostic[] {
  return worstOf(input.printout.inked.flatMap((page) => checkPageOrientation(page, input) ?? []));
}

function checkPageOrientation(
  { match, thumbnail, paper, number }: PrintedPage,
  { request, printout }: CheckInput,
): Diagnostic | undefined {
  if (!match) return undefined;
  const wrong = (expected: string, seen: string) => finding('orientation', expected, seen);
  const { original, score, mirrored, quarterTurns } = match;
  const reachesEdge = paper && marginOf(thumbnail) < EDGE && marginOf(original) > 2 * EDGE;
  if (mayCrop(request, original) && (reachesEdge || score < MIN_SIMILARITY)) {
    return { check: 'orientation', why: 'the page is cropped to fill paper of another shape, as print-scaling allows' };
  }
  if (score < MIN_PARTIAL_SIMILARITY)
    return wrong('a page of the document, whole', `page ${number} clipped, scaled past its edges or with other marks`);
  if (reachesEdge)
    return wrong("the document's blank margins", `ink out to the edge of page ${number}, so it is clipped or soiled`);
  if (score < MIN_SIMILARITY)
    return { check: 'orientation', why: `page ${number} is only roughly like the document's` };
  // Drivers flip the back of a sheet to suit the duplexer, and some want their raster mirrored.
  const isBack = number % 2 === 0 && isTwoSided(request);
  if (mirrored && !isBack && !wantsMirror(request) && !printout.stage)
    return wrong('the page as it reads', `page ${number} mirrored`);
  if (!paper) return undefined;

  const isTurned = quarterTurns % 2 === 1;
  const rotationOption =
    request.value('landscape') ?? request.value('orientation-requested') ?? request.value('pdfAutoRotate');
  const crossing = shapeOf(original) * shapeOf(thumbnail) * (isTurned ? -1 : 1);
  if (crossing < 0 && rotationOption === undefined) {
    const [kind, other] = shapeOf(original) > 0 ? ['portrait', 'landscape'] : ['landscape', 'portrait'];
    return wrong(`the ${kind} page along its paper`, `page ${number} across it, as ${other}`);
  }
  const scale = Math.min(shortSide(thumbnail) / shortSide(original), longSide(thumbnail) / longSide(original));
  if (crossing < 0 || Math.abs(scale - 1) > 0.1 || Math.abs(aspectOf(thumbnail) / aspectOf(original) - 1) > 0.15)
    return undefined;
  const [expected, seen] = [movePoint(...middleOf(original), match), middleOf(thumbnail)];
  const [right, down] = [seen[0] - expected[0], seen[1] - expected[1]];
  if (Math.max(Math.abs(right), Math.abs(down)) <= SHIFT_TOLERANCE) return undefined;
  const millimetres = Math.hypot(right * thumbnail.width, down * thumbnail.height) / POINTS_PER_MM;
  return wrong('the page in its place on the paper', `page ${number} shifted by ${millimetres.toFixed(0)} mm`);
}

/** Whether an option of the PPD is on that leaves mirroring to the driver or the printer. */
export function wantsMirror({ marks }: Request): boolean {
  return marks.all.some(({ option, choice }) => /mirror/i.test(option.keyword) && /^(true|on|yes)$/i.test(choice.name));
}

function marginOf({ box }: Thumbnail): number {
  return box ? Math.min(box.left, box.top, 1 - box.right, 1 - box.bottom) : 1;
}

function middleOf({ box }: Thumbnail): [number, number] {
  return box ? [(box.left + box.right) / 2, (box.top + box.bottom) / 2] : [0.5, 0.5];
}
