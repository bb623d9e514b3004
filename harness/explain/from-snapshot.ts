import { IPP_BACKEND, PREFIX } from '../decode/ipp-capture.js';
import { severity, type Change } from '../model/change.js';
import type { Snapshot } from '../model/snapshot.js';
import { plural, shortList } from '../system/text/printable.js';
import { diffJobs, IDENTICAL, settingsSummary, type Difference, type DifferenceItem } from './difference.js';
import { diffEntries, entryWords } from './entries.js';
import { asFormat1 } from './older-snapshots.js';
import { toChange } from './to-change.js';

/** Another version of Ghostscript or Poppler moves a page's ink by less than this share. */
const MAX_INK_NOISE = 0.25;

const SAME_PAGES = 'the bytes differ, but no setting does, nor the hash of any page';
const OLDER_SNAPSHOT =
  'no setting differs, and the snapshot is too old to compare the pages; -u on the old build renews it';
const UNMEASURED = 'pages differ; without the old output it is not known by how much';

/**
 * How an output differs from the recorded one, from their snapshots alone. A hash cannot show that a change is small,
 * so the verdict is never `rendering`. A changed page is `content`, unless `isOtherStack` may account for it.
 */
export function diffSnapshots(before: Snapshot, after: Snapshot, isOtherStack: boolean): Difference {
  if (before.undecoded && !after.undecoded) return diffWrappers(before, after);
  if (before.format) return diffInOneFormat(before, after, isOtherStack);
  const { snapshot, unproven } = asFormat1(after, before);
  const difference = diffInOneFormat(before, snapshot, isOtherStack);
  if (unproven.length === 0) return difference;
  const note = `page ${shortList(unproven.map(String), 5)} cannot be compared: the snapshot is from an older ppdproof`;
  return severity(difference.verdict) > severity('unknown')
    ? { ...difference, words: [...difference.words, note] }
    : { ...difference, verdict: 'unknown', words: [note], summary: OLDER_SNAPSHOT };
}

function diffInOneFormat(before: Snapshot, after: Snapshot, isOtherStack: boolean): Difference {
  const job = (snapshot: Snapshot) => ({ ...snapshot, headers: snapshot.pages.map(({ header }) => header) });
  const diffPage = (page: number): DifferenceItem | undefined => {
    const [old, fresh] = [before.pages[page], after.pages[page]];
    if (!old || !fresh || old.hash === fresh.hash) return undefined;
    const isBlank = fresh.ink === 0 && old.ink > 0;
    const ink = old.ink === fresh.ink ? '' : `, with ${old.ink}% → ${fresh.ink}% of it in ink`;
    const words = `page ${page + 1} ${isBlank ? 'went blank' : `differs${ink}`}`;
    const isLarge = Math.abs(fresh.ink - old.ink) > MAX_INK_NOISE * Math.max(old.ink, fresh.ink);
    if (isOtherStack && !isLarge) return { verdict: 'unknown', words, summary: UNMEASURED, page };
    return { verdict: 'content', words, summary: isBlank ? 'a page went blank' : 'a page differs', page };
  };
  return diffJobs(job(before), job(after), diffPage, { verdict: 'unknown', words: SAME_PAGES, summary: SAME_PAGES });
}

/** For a snapshot that was recorded before its language had a decoder, and so holds only the PJL or EJL lines. */
function diffWrappers(before: Snapshot, after: Snapshot): Difference {
  const opening = ({ settings }: Snapshot) => {
    const end = settings.findIndex(({ name }) => /^@[PE]JL +EN/i.test(name));
    return settings.slice(0, Math.max(0, end)).filter(({ name }) => /^@[PE]JL /.test(name));
  };
  const settings = diffEntries(opening(before), opening(after));
  const words = [...settings.map(entryWords), `the snapshot has no pages to compare: ${before.undecoded?.why}`];
  return settings.length > 0
    ? { ...IDENTICAL, verdict: 'settings', words, summary: settingsSummary(settings), settings }
    : { ...IDENTICAL, verdict: 'unknown', words, summary: 'only the new data can be decoded' };
}

/** Whether the last filter was given the same raster as when `before` was taken, for every file of the job. */
export function hasSameRaster(before: Snapshot, after: Snapshot): boolean {
  const filters = after.stages.filter(({ name }) => name !== IPP_BACKEND);
  const inputOf = ({ stages, document }: Snapshot, index: number) => (index > 0 ? stages[index - 1]?.digest : document);
  const isSame = (index: number) =>
    inputOf(after, index) !== undefined && inputOf(after, index) === inputOf(before, index);
  const last = filters.at(-1)?.name;
  return (
    last !== undefined &&
    filters.every(({ name, readsRaster }, index) => name !== last || (readsRaster && isSame(index)))
  );
}

/** Adds to a difference what only the snapshots know: the stage, and the inputs that changed. */
export function changeSince(before: Snapshot, after: Snapshot, difference: Difference, isOtherStack: boolean): Change {
  const { verdict, settings } = difference;
  const [was, is] = [before.stages.map(({ name }) => name), after.stages.map(({ name }) => name)];
  const isSamePipeline = was.join() === is.join();
  const index = isSamePipeline ? firstDifferingStage(before, after) : is.findIndex((name, at) => name !== was[at]);
  const isPpdChanged = settings.some(({ name }) => name.startsWith(PREFIX.ppd));
  const stage = isPpdChanged ? 'PPD' : isSamePipeline || index >= 0 ? is[index] : was[is.length];
  const changedInputs = [
    ...(before.ppd === after.ppd ? [] : ['PPD' as const]),
    ...(before.document === after.document ? [] : ['document' as const]),
  ];
  const words = [
    ...difference.words,
    ...(after.undecoded && before.size !== after.size
      ? [`${plural(before.size, 'byte')} → ${after.size.toLocaleString('en')}`]
      : []),
    ...(isSamePipeline ? [] : [`the filters were ${was.join(' → ')}`]),
    ...changedInputs.map((input) => `the ${input} has changed since the digest was recorded`),
  ];
  // A new setting must not be hidden behind the pages that changed with it.
  const also = verdict === 'content' && settings.length > 0 ? settingsSummary(settings) : undefined;
  // On another stack nearly every stage differs a little, so the first one says nothing about the cause.
  const isLikelyCause = !isOtherStack || isPpdChanged || (index === is.length - 1 && verdict !== 'unknown');
  const ppdSuspect = changedInputs.includes('PPD') && !isPpdChanged ? ['the PPD'] : [];
  const suspects = stage && isLikelyCause ? [...ppdSuspect, stage] : [];
  const isNewDocument = changedInputs.includes('document');
  return {
    ...toChange({ ...difference, words }, { stage, suspects, isNewDocument, also }),
    filtersBefore: isSamePipeline ? undefined : was,
    changedInputs: changedInputs.length > 0 ? changedInputs : undefined,
  };
}

/**
 * The stage after the last one whose output is the same, since an earlier difference had no effect. -1 if unknown.
 * A job with banners has a chain for each file, all with the same last filter. Only the first that differs counts.
 */
function firstDifferingStage(before: Snapshot, after: Snapshot): number {
  const pairs = after.stages.map(({ digest }, index) => [before.stages[index]?.digest, digest]);
  const isSame = pairs.map(([old, fresh]) => old !== undefined && old === fresh);
  const lastFilter = after.stages.at(-1)?.name;
  const chainEnd = after.stages.findIndex(({ name }, at) => name === lastFilter && !isSame[at]);
  const index = isSame.lastIndexOf(true, chainEnd) + 1;
  return pairs[index]?.every(Boolean) ? index : -1;
}
