import { finding, type Diagnostic } from '../../model/finding.js';
import type { ImageReference } from '../../model/reference.js';
import type { Size } from '../../picture/picture.js';
import type { CheckInput, PrintedPage } from '../printout.js';
import { grow, mapBox, overlap, scaleBox, sizeOf, turnBox, turnSize, UNIT, WHOLE, type Box } from '../sheets/boxes.js';
import { MIN_SIMILARITY } from '../similarity.js';
import { UPRIGHT } from '../transform.js';

type Pixels = ImageReference['picture'];

/** The inked area is divided into this many cells a side. */
const CELLS = 40;
/** One missing dot at 600 dpi makes a pixel of the picture this light. */
const HOLE = 12;
/** A driver that limits its ink leaves holes in more of the pixels, and its dots spread to close them. */
const MAX_HOLE_SHARE = 0.2;
/** In pixels of the printed picture. In a smaller cell, the blur of an edge looks like a hole. */
const MIN_CELL = 3;
const SHAPE_TOLERANCE = 0.02;

/** Returns a check for white dots in the areas of an image that are pure black. */
export function solidBlackCheck(image: Pixels, inked: Box | undefined): (input: CheckInput) => Diagnostic[] {
  if (!inked) return () => [];
  const cells = Array.from({ length: CELLS ** 2 }, (_, index) => {
    const [left, top] = [(index % CELLS) / CELLS, Math.floor(index / CELLS) / CELLS];
    return { left, top, right: left + 1 / CELLS, bottom: top + 1 / CELLS };
  });
  // A cell's neighbours must be black too, since the printed edges are not exactly in place.
  const black = cells.filter(
    (cell) => countLight(image, inked, overlap(grow(cell, 1 / CELLS), WHOLE) ?? cell, 1).light === 0,
  );
  const inner = black.flatMap((cell) => overlap(cell, grow(WHOLE, -1 / CELLS)) ?? []);
  const shape = sizeOf(scaleBox(inked, image));
  const isEven = black.length === cells.length;

  return ({ request, printout }) => {
    if (inner.length === 0 || ['brightness', 'gamma'].some((name) => request.value(name) !== undefined)) return [];
    return printout.inked.flatMap((page) => findHoles(page, inner, shape, isEven)).slice(0, 1);
  };
}

function findHoles(page: PrintedPage, black: Box[], shape: Size, isEven: boolean): Diagnostic[] {
  const [picture, { box }, { match }] = [page.picture(), page.thumbnail, page];
  if (!picture || !box) return [];
  const seen = sizeOf(scaleBox(box, picture));
  const turn = isEven || !match ? UPRIGHT : match;
  const { width, height } = turnSize(shape, turn.quarterTurns);
  const isWhole = Math.abs((seen.width * height) / (seen.height * width) - 1) <= SHAPE_TOLERANCE;
  // Where the image is cropped or is another one, its black areas cannot be found.
  if (!isEven && !(isWhole && match && match.score >= MIN_SIMILARITY)) return [];
  if (Math.min(seen.width, seen.height) < MIN_CELL * CELLS) return [];
  const counts = black.map((cell) => countLight(picture, box, turnBox(cell, UNIT, turn), HOLE));
  const total = (key: 'light' | 'all') => counts.reduce((sum, each) => sum + each[key], 0);
  const share = total('light') / total('all');
  if (share === 0 || share > MAX_HOLE_SHARE) return [];
  return [finding('blank', `solid black on sheet ${page.number} where the image has it`, 'white dots in it')];
}

/** `inked` is in shares of the picture, and `cell` in shares of `inked`. */
function countLight(picture: Pixels, inked: Box, cell: Box, level: number): { light: number; all: number } {
  const { left, top, right, bottom } = scaleBox(mapBox(cell, WHOLE, inked), picture);
  const { rgb, width } = picture;
  let [light, all] = [0, 0];
  for (let y = Math.round(top); y < Math.round(bottom); y++) {
    for (let x = Math.round(left), at = (y * width + x) * 3; x < Math.round(right); x++, at += 3, all++)
      if (Math.max(rgb[at] as number, rgb[at + 1] as number, rgb[at + 2] as number) >= level) light++;
  }
  return { light, all };
}
