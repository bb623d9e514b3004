import { finding, type Diagnostic } from '../model/finding.js';
import type { PrintedPage, Printout } from './printout.js';
import { isTwoSided, type Request } from './request.js';
import { similarityOf } from './similarity.js';

/** A sheet that is this much like a page of the document is that page, and no banner. */
const SAME_PAGE = 0.85;

/** Takes the banners of `job-sheets` off a printout, so that the other checks see only the document. */
export function withoutBanners(
  printout: Printout,
  request: Request,
): { printout: Printout; diagnostics: Diagnostic[] } {
  const [before, after] = bannersAskedFor(request);
  // Each banner has a filter chain of its own, and an earlier stage is one of the document's chain.
  if ((!before && !after) || printout.stage) return { printout, diagnostics: [] };
  const { pages, inked } = printout;
  const bannerOf = (page?: PrintedPage) => (page && (page.match?.score ?? 0) < SAME_PAGE ? page : undefined);
  const first = before ? bannerOf(inked[0]) : undefined;
  const last = after ? bannerOf(inked.slice(first ? 1 : 0).at(-1)) : undefined;
  const missing = (place: string, page?: PrintedPage) =>
    finding('pages', `a banner ${place} the document`, page?.match ? `page ${page.match.index + 1} there` : 'none');
  const diagnostics = [
    ...(before && !first ? [missing('before', inked[0])] : []),
    ...(after && !last ? [missing('after', inked.at(-1))] : []),
  ];
  // In a two-sided job, a banner's other side is blank or repeats it.
  const isOtherSide = (banner: PrintedPage, page?: PrintedPage) =>
    isTwoSided(request) &&
    page !== undefined &&
    (page.thumbnail.box
      ? similarityOf(page.thumbnail, banner.thumbnail).score >= SAME_PAGE
      : page.number > banner.number);
  const start = first ? first.number + Number(isOtherSide(first, pages[first.number])) : 0;
  const end = last ? last.number - 1 - Number(isOtherSide(last, pages[last.number - 2])) : pages.length;
  const kept = pages.slice(start, end).map((page, index) => ({ ...page, number: index + 1 }));
  const settings = printout.settings.filter((entry) => !last || entry.after < end);
  return { printout: { pages: kept, inked: kept.filter(({ thumbnail }) => thumbnail.box), settings }, diagnostics };
}

/** Whether the job asks for a banner before the document, and one after it. */
export function bannersAskedFor({ value }: Request): boolean[] {
  return (value('job-sheets') ?? '').split(',').map((name) => !/^(none)?$/i.test(name));
}
