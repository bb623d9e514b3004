import type { DecodedJob, Setting } from '../decode/model.js';
import type { View } from '../decode/view.js';
import { severity, type EntryChange, type Verdict } from '../model/change.js';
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
  /** As in `Change`. */
  exact?: boolean;
  unsure?: string[];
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

/**
 * `samePages` is the item for data that differs though nothing in the pages or the settings does. `unaccounted` is that
 * for bytes that must not differ, and counts if no setting explains them.
 */
export function diffJobs(
  before: ComparedJob,
  after: ComparedJob,
  diffPage: (index: number) => DifferenceItem | undefined,
  samePages: DifferenceItem,
  unaccounted?: DifferenceItem,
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
    ...(unaccounted && settings.length === 0 ? [unaccounted] : []),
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
    opaque: isOpaque(before, after),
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

/** Invalid data is not opaque: no earlier stage can show it to be harmless. */
function isOpaque({ undecoded: before }: ComparedJob, { undecoded: after }: ComparedJob): boolean {
  return before !== undefined && after !== undefined && before.hash !== after.hash && !after.invalid;
}

function withoutNumbers(rule: string): string {
  return rule.replace(/\b\d+\b/g, 'N');
}

function diffUndecoded({ undecoded: before }: ComparedJob, { undecoded: after }: ComparedJob): DifferenceItem[] {
  if (before && after) {
    const summary = `the data differs, and ${after.invalid ? 'is invalid' : 'cannot be decoded'}`;
    return before.hash === after.hash ? [] : [{ verdict: 'unknown', words: `${summary}: ${after.why}`, summary }];
  }
  if (after?.invalid) {
    const summary = `the data is now invalid: ${withoutNumbers(after.invalid.rule)}`;
    return [{ verdict: 'broken', words: `the data is now invalid: ${after.why}`, summary }];
  }
  const onlyNew = before?.invalid ? 'only the new data is valid' : 'only the new data can be decoded';
  const summary = after ? 'the data can no longer be decoded' : onlyNew;
  return [{ verdict: 'unknown', words: `${summary}: ${(after ?? before)?.why}`, summary }];
}

function diffPages(was: number, is: number, diffPage: (index: number) => DifferenceItem | undefined): DifferenceItem[] {
  const common = Math.min(was, is);
  const summary = is < was ? 'pages are lost' : 'there are more pages';
  const count: DifferenceItem = { verdict: 'content', words: `${plural(was, 'page')} → ${is}`, summary, page: common };
  return [...(was === is ? [] : [count]), ...Array.from({ length: common }, (_, page) => diffPage(page) ?? []).flat()];
}
