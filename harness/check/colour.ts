import { finding, type Diagnostic } from '../model/finding.js';
import type { Size } from '../picture/picture.js';
import type { CheckInput } from './printout.js';
import type { Request } from './request.js';
import { sizeOf } from './sheets/boxes.js';

/** The least coloured area in a document, in square points, and the share of it that the output must keep. */
const [MIN_COLOUR_AREA, MIN_COLOUR_SHARE] = [400, 0.02];

const ABOUT_COLOUR = /colou?r|gr[ae]y|mono|mode|ink|quality|cartridge|cmandresolution|bitsperpixel|depth|ribbon/i;
const SAYS_GREY = /gr[ae]y|mono|black|\bb ?[&/]? ?w\b|bw$|^k$|^w$/i;
const SAYS_COLOUR = /colou?r|cmy|rgb/i;

export function checkColour({ request, document, printout, layouts }: CheckInput): Diagnostic[] {
  const wanted = Math.max(0, ...request.pages.map((index) => document[index]?.colour ?? 0));
  if (wanted < MIN_COLOUR_AREA || printout.inked.length === 0 || !wantsColour(request)) return [];
  const share = MIN_COLOUR_SHARE * shrinkage(layouts, document);
  const kept = printout.inked.some(
    ({ thumbnail, match }) =>
      thumbnail.colour > share * wanted * Math.min(1, area(thumbnail) / area(match?.original ?? thumbnail)),
  );
  return kept ? [] : [finding('colour', 'colour on a colour printer', 'only grey')];
}

function area({ width, height }: Size): number {
  return width * height;
}

/** The least share of its area that a page may be printed with. */
function shrinkage(layouts: CheckInput['layouts'], document: Size[]): number {
  return (typeof layouts === 'object' ? layouts : [])
    .flatMap(({ sheets }) => sheets.flat().flatMap(({ placements }) => placements))
    .reduce((least, { page, box }) => Math.min(least, area(sizeOf(box)) / area(document[page] ?? sizeOf(box))), 1);
}

function wantsColour({ ppd, marks, value }: Request): boolean {
  if (ppd.value('ColorDevice')?.toLowerCase() !== 'true' || /mono|bi-level/.test(value('print-color-mode') ?? ''))
    return false;
  return !marks.all.some(({ option, choice }) => {
    if (!ABOUT_COLOUR.test(`${option.keyword} ${option.text}`)) return false;
    if (/^(true|yes|on)$/i.test(choice.name))
      return /gr[ae]y ?scale|as ?gr[ae]y|mono|black ?(only|and white)/i.test(`${option.keyword} ${option.text}`);
    if (/^(false|no|off)$/i.test(choice.name)) return /^(print in )?colou?r$/i.test(option.text);
    // An option must offer colour to be able to disable it: "black overprint" does not.
    const offersColour = option.choices.some((each) => SAYS_COLOUR.test(`${each.name} ${each.text}`));
    const isGrey = SAYS_GREY.test(choice.name) || (SAYS_GREY.test(choice.text) && !SAYS_COLOUR.test(choice.text));
    return isGrey && (offersColour || /^(ColorModel|ColorMode|PrintoutMode)$/i.test(option.keyword));
  });
}
