import { optionText, type JobOptions } from '../model/job-options.js';
import { byBytes } from '../system/byte-order.js';
import { hashOf } from '../system/content-hash.js';

/** The base name of a case's files. The dump replaces it with the PPD's name. */
export const ARTIFACT = 'case';

const PPDS_PER_ARCHIVE = 50;

/** The archive of each PPD: an archive holds at most 50 PPDs, whose names start with the same word. */
export function archiveNames(ppds: Iterable<string>): Map<string, string> {
  const counts = new Map<string, number>();
  const names = [...new Set(ppds)].sort(byBytes).map((ppd) => {
    const word = /^[A-Za-z0-9]{1,40}/.exec(ppd)?.[0] ?? 'other';
    const rank = counts.get(word) ?? 0;
    counts.set(word, rank + 1);
    const part = Math.floor(rank / PPDS_PER_ARCHIVE) + 1;
    return [ppd, `${word}${part > 1 ? `-${part}` : ''}.tar.xz`] as const;
  });
  return new Map(names);
}

/** What the names of a case's files start with, inside its archive. */
export function memberStem({ ppd, options }: { ppd: string; options: JobOptions }): string {
  const text = optionText(options);
  return text ? `${ppd}@${hashOf(text).slice(0, 10)}` : ppd;
}
