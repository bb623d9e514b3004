import type { PageHeader, Setting } from '../decode/model.js';
import type { View } from '../decode/view.js';
import type { Diagnostic } from '../model/finding.js';
import type { Picture } from '../picture/picture.js';
import type { Request } from './request.js';
import type { JobLayout } from './sheets/model.js';
import { MIN_SIMILARITY, similarityOf, type Similarity } from './similarity.js';
import { thumbnailOf, type Thumbnail } from './thumbnail.js';

export interface PrintedPage extends PageHeader {
  /** From 1, in the output. */
  number: number;
  thumbnail: Thumbnail;
  /** Reads the full picture from disk. */
  picture(): Picture | undefined;
  /** The most similar page of the document; absent if this page is blank. */
  match?: Similarity & { index: number; original: Thumbnail };
}

/** Decoded output, with each page matched to a page of the document. */
export interface Printout {
  pages: PrintedPage[];
  inked: PrintedPage[];
  settings: Setting[];
  /** Set where this is not what the printer got, but the output of that earlier filter. */
  stage?: string;
}

/** What a check of the decoded pages gets. */
export interface CheckInput {
  request: Request;
  document: Thumbnail[];
  printout: Printout;
  /** What the document type's `LayoutRule` returned. */
  layouts?: JobLayout[] | string;
  /** The document type's own way to compare the sheets with the layouts. */
  checkLayouts?(input: CheckInput, layouts: JobLayout[]): Diagnostic[];
}

/** Each page is compared with at most this many pages of the document, the likeliest first. */
const MAX_CANDIDATES = 12;

export function thumbnailsOf(view: View): Thumbnail[] {
  return view.pages.flatMap((_, index) => {
    const page = view.page(index);
    return page ? [thumbnailOf(page.picture)] : [];
  });
}

export function printoutOf(view: View, document: Thumbnail[], request: Request, stage?: string): Printout {
  const originals = document.flatMap((original, index) => (original.box ? [{ index, original }] : []));
  const isAsked = ({ index }: { index: number }) => request.pages.includes(index);
  const candidates = [...originals.filter(isAsked), ...originals.filter((each) => !isAsked(each))];
  let next = 0;
  const pages = thumbnailsOf(view).map((thumbnail, index): PrintedPage => {
    const page = { ...view.pages[index], number: index + 1, thumbnail, picture: () => view.page(index)?.picture };
    if (!thumbnail.box || candidates.length === 0) return page;
    const start = Math.max(0, Math.min(next - 1, candidates.length - MAX_CANDIDATES));
    const nearby = candidates.slice(start, start + MAX_CANDIDATES);
    const tried = new Set([...nearby, ...candidates.slice(0, 1), ...candidates.slice(-1)]);
    const match = [...tried]
      .map((each) => ({ ...each, ...similarityOf(thumbnail, each.original) }))
      .reduce((best, each) => (each.score > best.score ? each : best));
    next = match.score >= MIN_SIMILARITY ? candidates.findIndex((each) => each.index === match.index) + 1 : next + 1;
    return { ...page, match };
  });
  return { pages, inked: pages.filter(({ thumbnail }) => thumbnail.box), settings: view.settings, stage };
}

export function pjlValue({ settings }: Printout, variable: string): string | undefined {
  return settings.findLast(({ name }) => name.toUpperCase() === `@PJL SET ${variable}`)?.value.toUpperCase();
}
