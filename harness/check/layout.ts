import { finding, isFinding, type Remark } from '../model/finding.js';
import type { Size } from '../picture/picture.js';
import { paperOfSize } from '../ppd/index.js';
import { aspectOf, mayCrop } from './cropping.js';
import type { PrintedPage, Subject } from './printout.js';
import type { Request } from './request.js';
import { MIN_PARTIAL_SIMILARITY, MIN_SIMILARITY } from './similarity.js';
import type { Thumbnail } from './thumbnail.js';
import { movePoint } from './transform.js';

/** In points; languages round to their own units. */
const PAPER_TOLERANCE = 3;
/** As a share of the paper's side. Scaling to the printable area moves a page's centre by less. */
const SHIFT_TOLERANCE = 0.1;
/** As a share of the paper's side: a typical unprintable margin. */
const EDGE = 0.03;
const MAX_SQUARE_ASPECT = 1.1;

export function checkPaper({ request: { ppd, paper }, document, printout }: Subject): Remark[] {
  if (!paper) return [{ check: 'paper', why: 'the size asked for is not one of the PPD' }];
  const sizes = printout.inked.flatMap((page) => page.paper ?? []);
  if (sizes.length === 0) return [{ check: 'paper', why: 'the data does not name its paper' }];
  // With no size asked for, CUPS may take that of each page of the document. Plotters are told the printable area.
  const fitting = [paper, paper.printable ?? paper, ...(paper.asked ? [] : document)];
  const wrong = sizes.find((size) => !fitting.some((each) => isSameSize(size, each)));
  if (!wrong) return [];
  const inPoints = ({ width, height }: Size) => `${width.toFixed(0)} × ${height.toFixed(0)} pt`;
  const name = paperOfSize(ppd, wrong.width, wrong.height)?.paper.name ?? wrong.name ?? 'a size that the PPD lacks';
  return [finding('paper', `${paper.name} (${inPoints(paper)})`, `${name} (${inPoints(wrong)})`)];
}

/** Also detects clipping, shifts and extra ink. */
export function checkOrientation(subject: Subject): Remark[] {
  const remarks = subject.printout.inked.flatMap((page) => checkPageOrientation(page, subject) ?? []);
  const worst = remarks.find(isFinding) ?? remarks[0];
  return worst ? [worst] : [];
}

function checkPageOrientation(
  { match, thumbnail, paper, number }: PrintedPage,
  { request, printout }: Subject,
): Remark | undefined {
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
  const isBack = number % 2 === 0 && (request.duplex ?? 'none') !== 'none';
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
  const scale = Math.min(...[0, 1].map((side) => (sidesOf(thumbnail)[side] ?? 0) / (sidesOf(original)[side] ?? 1)));
  if (crossing < 0 || Math.abs(scale - 1) > 0.1 || Math.abs(aspectOf(thumbnail) / aspectOf(original) - 1) > 0.15)
    return undefined;
  const [expected, seen] = [movePoint(...middleOf(original), match), middleOf(thumbnail)];
  const [right, down] = [seen[0] - expected[0], seen[1] - expected[1]];
  if (Math.max(Math.abs(right), Math.abs(down)) <= SHIFT_TOLERANCE) return undefined;
  const millimetres = (Math.hypot(right * thumbnail.width, down * thumbnail.height) * 25.4) / 72;
  return wrong('the page in its place on the paper', `page ${number} shifted by ${millimetres.toFixed(0)} mm`);
}

/** Whether an option of the PPD is on that leaves mirroring to the driver or the printer. */
export function wantsMirror({ marks }: Request): boolean {
  return marks.all.some(({ option, choice }) => /mirror/i.test(option.keyword) && /^(true|on|yes)$/i.test(choice.name));
}

export function isSameSize(a: Size, b: Size): boolean {
  return sidesOf(a).every((side, index) => Math.abs(side - (sidesOf(b)[index] ?? 0)) <= PAPER_TOLERANCE);
}

function sidesOf({ width, height }: Size): number[] {
  return [Math.min(width, height), Math.max(width, height)];
}

/** 1 for portrait, -1 for landscape, 0 for neither. */
export function shapeOf(size: Size): number {
  return aspectOf(size) < MAX_SQUARE_ASPECT ? 0 : Math.sign(size.height - size.width);
}

function marginOf({ box }: Thumbnail): number {
  return box ? Math.min(box.left, box.top, 1 - box.right, 1 - box.bottom) : 1;
}

function middleOf({ box }: Thumbnail): [number, number] {
  return box ? [(box.left + box.right) / 2, (box.top + box.bottom) / 2] : [0.5, 0.5];
}
