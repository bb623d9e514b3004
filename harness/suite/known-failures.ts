import { z } from 'zod';
import { readText } from '../system/text-file.js';
import { placeOf, readDataFile } from './data-file.js';
import { matchesName, type ListEntry } from './name-lists.js';
import { REASONS } from './reasons.js';

export const KNOWN_FAILURES_FILE = 'known_failures.toml';

// A wrong digest is never the stack's known fault: that is for -u.
export const knownReason = z.enum(REASONS).exclude(['digest-mismatch', 'replay-mismatch', 'unexpected-pass']);

const knownFailure = z.strictObject({
  /** The stack's fault, for a person. */
  cause: z.string().min(1),
  reason: knownReason,
  /** Text that the failure's message must hold, so that a new fault cannot hide behind the old one. */
  message: z.string().optional(),
  /** Names, in which `*` stands for any text. */
  ppds: z.array(z.string()).min(1),
  /** All documents, if absent. */
  docs: z.array(z.string()).min(1).optional(),
  /** Patterns for the text of a case's job options; `""` is the case without any. All cases, if absent. */
  options: z.array(z.string()).min(1).optional(),
  /** A command that shows the fault, for a person. */
  reproduce: z.string().optional(),
  /** The fault strikes only now and then, as a race does: the case is printed again, and must then pass. */
  intermittent: z.boolean().optional(),
  /** With `intermittent` and `empty-output`: an output counts as empty below so many bytes. */
  smaller_than: z.int().positive().optional(),
});

export type KnownFailure = z.infer<typeof knownFailure>;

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
