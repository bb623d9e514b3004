import type { DecodedJob, Setting } from '../decode/model.js';
import { headerFields } from '../decode/page-header.js';
import { comparePages, type View } from '../decode/view.js';
import { severity, type EntryChange, type Verdict } from '../model/change.js';
import type { PictureDifference } from '../picture/compare/compare-pictures.js';
import { plural } from '../system/text/printable.js';
import { diffEntries, entryWords } from './entries.js';
import { splitJobDates } from './job-date.js';

/** How two pieces of printer data differ. */
export interface Difference {
  verdict: Verdict;
  /** The worst first. */
  words: string[];
  /** The worst of it, without the values that differ from one printer to the next. */
  summary: string;
  settings: EntryChange[];
  metadata: EntryChange[];
  /** Neither side can be decoded, and the undecoded parts differ. */
  opaque: boolean;
  /** Indexes of the pages that differ, the worst first, and where to find them. */
  pages: number[];
  views?: [View, View];
}

/** What is compared of one side, whether it was just decoded or comes from a snapshot. */
export interface ComparedJob extends Omit<DecodedJob, 'pages'> {
  headers: Record<string, string>[];
}

/** One thing that differs. */
export interface DifferenceItem {
  verdict: Verdict;
  words: string;
  summary: string;
  page?: number;
}

export const IDENTICAL: Difference = {
  verdict: 'identical',
  words: [],
  summary: '',
  settings: [],
  metadata: [],
  opaque: false,
  pages: [],
};

const SHOWN_WORDS = 8;
const HARMLESS_PIXELS = 'the same settings and pages, with pixels within tolerance';
const PICTURE_SUMMARIES: Record<string, string> = {
  blank: 'a page went blank, or was',
  shifted: 'the page is shifted',
  mirrored: 'the page is mirrored',
  turned: 'the page is turned',
  'colour-lost': 'colour is lost',
  size: 'the page has another size',
  tone: 'tones are lighter, darker or of another hue',
};

/** For data whose bytes are known to differ. */
export function diffViews(before: View, after: View, pictures = comparePages(before, after)): Difference {
  const job = (view: View) => ({ ...view, headers: view.pages.map(headerFields) });
  const own = before.suiteDecoder ?? after.suiteDecoder;
  const unseen = `the bytes differ, and the decoder ${own} shows no difference`;
  const samePages: DifferenceItem = own
    ? { verdict: 'unknown', words: unseen, summary: unseen }
    : { verdict: 'rendering', words: 'the same pages, written another way', summary: HARMLESS_PIXELS };
  const difference = diffJobs(job(before), job(after), (page) => pictureItem(pictures[page], page), samePages);
  // If the suite's decoder rejects the data, an unchanged earlier stage must not make it pass.
  return { ...difference, opaque: difference.opaque && !own, views: [before, after] };
}

/** `samePages` is the item for data that differs though nothing in the pages or the settings does. */
export function diffJobs(
  before: ComparedJob,
  after: ComparedJob,
  diffPage: (index: number) => DifferenceItem | undefined,
  samePages: DifferenceItem,
): Difference {
  const decoded = !before.undecoded && !after.undecoded;
  const comparable = decoded || (before.undecoded && after.undecoded);
  const [old, fresh] = [withDatesAsMetadata(before), withDatesAsMetadata(after)];
  const settings = comparable ? diffSettings(old, fresh) : [];
  const metadata = comparable ? diffEntries(old.metadata, fresh.metadata) : [];
  const items: DifferenceItem[] = [
    ...(decoded ? diffPages(before.headers.length, after.headers.length, diffPage) : diffUndecoded(before, after)),
    ...settings.map((change): DifferenceItem => ({
      verdict: 'settings',
      words: entryWords(change),
      summary: settingsSummary(settings),
    })),
    ...metadata.map((change): DifferenceItem => ({
      verdict: 'metadata',
      words: entryWords(change),
      summary: 'only comments and version strings differ',
    })),
  ];
  if (items.every(({ verdict }) => verdict === 'metadata') && (before.body !== after.body || items.length === 0)) {
    items.push(
      decoded
        ? samePages
        : {
            verdict: 'unknown',
            words: 'the wrapper is written another way',
            summary: 'the wrapper is written another way',
          },
    );
  }
  items.sort((a, b) => severity(b.verdict) - severity(a.verdict));
  const words = items.map((item) => item.words);
  return {
    verdict: items[0]?.verdict ?? 'unknown',
    summary: items[0]?.summary ?? '',
    words: limitWords(words),
    settings,
    metadata,
    opaque:
      before.undecoded !== undefined && after.undecoded !== undefined && before.undecoded.hash !== after.undecoded.hash,
    pages: items.flatMap(({ page }) => page ?? []),
  };
}

export function limitWords(words: string[]): string[] {
  return words.length > SHOWN_WORDS
    ? [...words.slice(0, SHOWN_WORDS), `and ${words.length - SHOWN_WORDS} more`]
    : words;
}

/** This is done here and not by the decoder, so that it holds for stored snapshots too. */
function withDatesAsMetadata(job: ComparedJob): ComparedJob {
  const { settings, dated } = splitJobDates(job.settings);
  return { ...job, settings, metadata: [...job.metadata, ...dated] };
}

function diffSettings(before: ComparedJob, after: ComparedJob): EntryChange[] {
  const language = ({ languages }: ComparedJob): Setting => ({
    name: 'language',
    value: languages.join(' + '),
    after: 0,
  });
  const changes = diffEntries([language(before), ...before.settings], [language(after), ...after.settings]);
  const isSameData =
    before.body === after.body || (before.undecoded !== undefined && before.undecoded.hash === after.undecoded?.hash);
  if (isSameData) changes.push(...diffEntries(before.derived ?? [], after.derived ?? []));
  else changes.push(...diffEntries(derivedNames(before), derivedNames(after)));
  // Headers follow from the settings; this catches a setting that a decoder left out.
  return changes.length > 0 || before.headers.length !== after.headers.length
    ? changes
    : diffEntries(headerEntries(before.headers), headerEntries(after.headers));
}

/** Where the data changed, its lengths and counts change too, and only their presence is compared. */
function derivedNames({ derived = [] }: ComparedJob): Setting[] {
  return [...new Set(derived.map(({ name }) => name))].map((name) => ({ name, value: '', after: 0 }));
}

function headerEntries(headers: ComparedJob['headers']): Setting[] {
  return headers.flatMap((fields, after) => Object.entries(fields).map(([name, value]) => ({ name, value, after })));
}

export function settingsSummary(changes: readonly EntryChange[]): string {
  const [only] = changes;
  if (only && changes.length === 1) return entryWords(only);
  const names = [...new Set(changes.map(({ name }) => `\`${name}\``))].sort();
  return `${names.slice(0, 3).join(', ')}${names.length > 3 ? ' and other settings' : ''} changed`;
}

function diffUndecoded({ undecoded: before }: ComparedJob, { undecoded: after }: ComparedJob): DifferenceItem[] {
  if (before && after) {
    const summary = 'the data differs, and cannot be decoded';
    return before.hash === after.hash ? [] : [{ verdict: 'unknown', words: `${summary}: ${after.why}`, summary }];
  }
  const summary = after ? 'the data can no longer be decoded' : 'only the new data can be decoded';
  return [{ verdict: 'unknown', words: `${summary}: ${(after ?? before)?.why}`, summary }];
}

function diffPages(was: number, is: number, diffPage: (index: number) => DifferenceItem | undefined): DifferenceItem[] {
  const common = Math.min(was, is);
  const summary = is < was ? 'pages are lost' : 'there are more pages';
  const count: DifferenceItem = { verdict: 'content', words: `${plural(was, 'page')} → ${is}`, summary, page: common };
  return [...(was === is ? [] : [count]), ...Array.from({ length: common }, (_, page) => diffPage(page) ?? []).flat()];
}

function pictureItem(difference: PictureDifference | undefined, page: number): DifferenceItem | undefined {
  if (!difference || difference.verdict === 'same') return undefined;
  const words = `${difference.words} on page ${page + 1}`;
  if (difference.verdict === 'noise') return { verdict: 'rendering', words, summary: HARMLESS_PIXELS, page };
  const summary = PICTURE_SUMMARIES[difference.kind ?? ''] ?? 'a part of the page looks different';
  return { verdict: 'content', words, summary, page };
}
