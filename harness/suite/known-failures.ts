import { z } from 'zod';
import { knownFailure, type KnownFailure } from '../model/expectation.js';
import { readText } from '../system/text/text-file.js';
import { placeOf, readDataFile } from './data-file.js';
import { matchesName, type ListEntry } from './name-lists.js';

export const KNOWN_FAILURES_FILE = 'known_failures.toml';

export function concerns({ ppds, docs, options }: KnownFailure, ppd: string, doc: string, optionText: string): boolean {
  const fits = (text: string, patterns = ['*']) => patterns.some((pattern) => matchesName(pattern, text));
  return fits(ppd, ppds) && fits(doc, docs) && fits(optionText, options);
}

export async function readKnownFailures(path: string): Promise<KnownFailure[]> {
  return (await readDataFile(path, z.strictObject({ failure: z.array(knownFailure).optional() })))?.failure ?? [];
}

/** The PPDs and documents that the known failures name, with their places in the file. */
export async function knownFailureEntries(
  path: string,
  failures: readonly KnownFailure[],
): Promise<Record<'ppds' | 'docs', ListEntry[]>> {
  const text = (await readText(path)) ?? '';
  const entries = (key: 'ppds' | 'docs') =>
    failures.flatMap((failure, index) => {
      const place = placeOf(path, text, ['failure', index, key]);
      return (failure[key] ?? []).map((pattern) => ({ pattern, place }));
    });
  return { ppds: entries('ppds'), docs: entries('docs') };
}
