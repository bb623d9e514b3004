import type { View } from '../decode/view.js';
import type { Picture } from '../picture/picture.js';
import type { Request } from './request.js';

/** Gives the PPD's resolution to each page whose data states neither a resolution nor a paper. */
export function withPpdResolution(output: View, request: Request): View {
  if (output.undecoded) return output;
  const dpi = resolutionOf(request);
  return {
    ...output,
    page(index) {
      const page = output.page(index);
      // The decoder drew the page at the usual resolution for its language.
      if (!dpi || !page?.dots || page.resolution || page.paper) return page;
      return { ...page, picture: atResolution(page.picture, page.dots.width, dpi) };
    },
  };
}

/** The horizontal resolution that the PPD and the options select. */
function resolutionOf({ marks, ppd }: Request): number | undefined {
  const texts = [
    ...marks.all.map(({ choice }) => /\/HWResolution\s*\[\s*(\d+)/.exec(choice.code)?.[1]),
    marks.all.find(({ option }) => option.keyword === 'Resolution')?.choice.name,
    ppd.value('DefaultResolution'),
  ];
  return texts.map((text) => parseInt(text ?? '')).find((dpi) => dpi > 0);
}

function atResolution(picture: Picture, dots: number, dpi: number): Picture {
  const scaled = (picture.width * dpi) / dots;
  // The picture's width is rounded to whole pixels.
  return Math.abs(scaled - picture.dpi) <= dpi / dots ? picture : { ...picture, dpi: scaled };
}
