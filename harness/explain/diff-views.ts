import type { ByteAccounts } from '../decode/model.js';
import { headerFields } from '../decode/page-header.js';
import { comparePages, type View } from '../decode/view.js';
import type { Verdict } from '../model/change.js';
import type { PictureDifference } from '../picture/compare/compare-pictures.js';
import { diffJobs, type Difference, type DifferenceItem } from './difference.js';

const HARMLESS_PIXELS = 'the same settings and pages, with pixels within tolerance';
const SAME_DOTS = 'the same settings and dots, written another way';
const UNACCOUNTED = 'bytes differ that no setting, dot or equivalence accounts for';
const NOT_DOT_BY_DOT = 'the pages are drawn at 300 dpi, so single dots of the raster were not compared';
const PICTURE_SUMMARIES: Record<string, string> = {
  blank: 'a page went blank, or was',
  shifted: 'the page is shifted',
  mirrored: 'the page is mirrored',
  turned: 'the page is turned',
  'colour-lost': 'colour is lost',
  size: 'the page has another size',
  tone: 'tones are lighter, darker or of another hue',
};

/**
 * For data whose bytes are known to differ. The tolerance is for a renderer's edges, so there is none if both sides were
 * made from the same raster.
 */
export function diffViews(
  before: View,
  after: View,
  pictures = comparePages(before, after),
  isSameRaster = false,
): Difference {
  const job = (view: View) => ({ ...view, headers: view.pages.map(headerFields) });
  const own = before.suiteDecoder ?? after.suiteDecoder;
  const exact = pictures.length > 0 && pictures.every(({ isExact }) => isExact);
  const unseen = own && item('unknown', `the bytes differ, and the decoder ${own} shows no difference`);
  const difference = diffJobs(
    job(before),
    job(after),
    (page) => pictureItem(pictures[page], page, isSameRaster),
    unseen || equivalenceItem(before.accounts, after.accounts, exact),
    unaccountedItem(before.accounts, after.accounts),
  );
  const unsure = new Set(
    before.pages.length === after.pages.length ? unsureReasons(difference, pictures, isSameRaster) : [],
  );
  return {
    ...difference,
    // If the suite's decoder rejects the data, an unchanged earlier stage must not make it pass.
    opaque: difference.opaque && !own,
    views: [before, after],
    exact: exact || undefined,
    unsure: unsure.size > 0 ? [...unsure] : undefined,
  };
}

function unsureReasons(
  { verdict, settings }: Difference,
  pictures: PictureDifference[],
  isSameRaster: boolean,
): string[] {
  if (verdict === 'rendering')
    return pictures.flatMap(({ isExact, unsure = [] }) => (isExact ? [] : isSameRaster ? NOT_DOT_BY_DOT : unsure));
  const changed = pictures.filter((each) => each.verdict === 'changed');
  const restsOnDoubt =
    verdict === 'content' && !isSameRaster && settings.length === 0 && changed.every(({ unsure }) => unsure?.length);
  return restsOnDoubt ? changed.flatMap(({ unsure = [] }) => unsure) : [];
}

function item(verdict: Verdict, words: string, summary = words): DifferenceItem {
  return { verdict, words, summary };
}

/** The names of the equivalences whose bytes differ. */
export function equivalencesUsed(before: ByteAccounts | undefined, after: ByteAccounts | undefined): string[] {
  const names = Object.keys({ ...before?.covered, ...after?.covered });
  return names.filter((name) => before?.covered[name] !== after?.covered[name]).sort();
}

/** For jobs with the same settings and pages, which pass only for a reason. */
function equivalenceItem(
  before: ByteAccounts | undefined,
  after: ByteAccounts | undefined,
  exact: boolean,
): DifferenceItem {
  const reasons = equivalencesUsed(before, after);
  if (reasons.length === 0) return item('settings', 'the same bytes come in another order');
  const words = `${exact ? 'no dot differs' : 'the same pages'}; the bytes differ in ${reasons.join(', and in ')}`;
  return item('rendering', words, exact ? SAME_DOTS : HARMLESS_PIXELS);
}

function unaccountedItem(
  before: ByteAccounts | undefined,
  after: ByteAccounts | undefined,
): DifferenceItem | undefined {
  if (!before || !after || before.rest.hash === after.rest.hash) return undefined;
  const [offset] = after.rest.runs.find(([, hash], at) => hash !== before.rest.runs[at]?.[1]) ?? [];
  return item('settings', `${UNACCOUNTED}${offset === undefined ? '' : `, at or after byte ${offset}`}`, UNACCOUNTED);
}

function pictureItem(
  difference: PictureDifference | undefined,
  page: number,
  isSameRaster: boolean,
): DifferenceItem | undefined {
  if (!difference || difference.verdict === 'same') return undefined;
  const words = `${difference.words} on page ${page + 1}`;
  const dots =
    isSameRaster && difference.changedDots && `page ${page + 1} has the same raster, but ${difference.changedDots}`;
  if (difference.verdict === 'noise' && dots)
    return { ...item('content', dots, 'other dots are made of the same raster'), page };
  if (difference.verdict === 'noise') return { ...item('rendering', words, HARMLESS_PIXELS), page };
  const summary = PICTURE_SUMMARIES[difference.kind ?? ''] ?? 'a part of the page looks different';
  return { ...item('content', dots ? `${words}; ${dots}` : words, summary), page };
}
