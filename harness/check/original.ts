import type { Viewer } from '../decode/viewer.js';
import type { Diagnostic } from '../model/finding.js';
import type { ImageReference, Reference } from '../model/reference.js';
import type { DocumentSettings } from './document-settings.js';
import { imageLayout } from './image/image-layout.js';
import { solidBlackCheck } from './image/solid-black.js';
import { checkCopies, checkPadding, countSets } from './page-counts.js';
import { thumbnailsOf, type CheckInput } from './printout.js';
import { isTwoSided } from './request.js';
import { checkSheets } from './sheets/check-sheets.js';
import type { JobLayout, LayoutRule } from './sheets/model.js';
import { selectSheets } from './sheets/select-sheets.js';
import { textLayouts } from './text/text-layout.js';
import { TextMatcher } from './text/text-matcher.js';
import { thumbnailOf, type Thumbnail } from './thumbnail.js';

/** A document as the checks need it. */
export interface Original {
  /** Empty if the document cannot be drawn. */
  document: Thumbnail[];
  /** Why `document` is empty. */
  whyUndrawn?: string;
  /** The program that should have prepared the document failed. */
  isFallback?: boolean;
  /** For a document that has no pages of its own, such as an image. */
  layoutRule?: LayoutRule;
  /** What the document asks of the printer by itself. */
  settings?: DocumentSettings;
  /** The document type's own comparison of sheets with layouts, used instead of `checkSheets`. */
  checkLayouts?: CheckInput['checkLayouts'];
}

/** The resolution at which an image's thumbnail has about the size of a page. */
const IMAGE_DPI = 120;
/** Stands for the pages of a document that has no picture, so that the checks of paper and duplex still run. */
const BLANK = { width: 1, height: 1, dpi: 72, rgb: new Uint8Array([255, 255, 255]), spill: 0 };

export async function originalOf(reference: Reference, view: Viewer): Promise<Original> {
  switch (reference.kind) {
    case 'none':
      return { document: [], whyUndrawn: reference.why };
    case 'any-page':
      return { document: [thumbnailOf(BLANK)], layoutRule: anyPageLayout, checkLayouts: anyPageCheck(reference.why) };
    case 'image':
      return imageOriginal(reference);
    case 'text':
      return {
        document: [thumbnailOf(BLANK)],
        layoutRule: (request) => textLayouts(reference.text, request),
        checkLayouts: (input, layouts) => checkSheets(input, layouts, new TextMatcher(input)),
      };
    case 'pages': {
      const drawn = await view(reference.file);
      const { copies, duplex } = drawn.pages[0] ?? {};
      const settings = reference.setsOptions ? { copies, duplex } : undefined;
      return { document: thumbnailsOf(drawn), settings, isFallback: reference.isFallback };
    }
  }
}

function imageOriginal(image: ImageReference): Original {
  const thumbnail = thumbnailOf({ ...image.picture, dpi: IMAGE_DPI, spill: 0 });
  const checkBlack = solidBlackCheck(image.picture, thumbnail.box);
  return {
    document: [thumbnail],
    layoutRule: imageLayout(image),
    checkLayouts: (input, layouts) => [...checkSheets(input, layouts), ...checkBlack(input)],
  };
}

/** For a document of one page whose content is not known. */
const anyPageLayout: LayoutRule = (request) => [selectSheets([[]], request)];

/** Returns a check that only counts the pages. `why` says why their content is not judged. */
function anyPageCheck(why: string): (input: CheckInput, layouts: JobLayout[]) => Diagnostic[] {
  return (input, [layout]) => {
    const { request, printout } = input;
    // bannertopdf prints its page on both sides of the sheet.
    const isOnBothSides = isTwoSided(request) && printout.inked.length % 2 === 0;
    const count = (layout?.sheets.length ?? 0) * (isOnBothSides ? 2 : 1);
    const sets = countSets(input, count, count);
    if (typeof sets !== 'number') return [sets];
    return [...checkPadding(input, count, sets), ...checkCopies(input, sets), { check: 'layout', why }];
  };
}
