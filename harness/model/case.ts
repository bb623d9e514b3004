import { z } from 'zod';
import { optionText } from './job-options.js';

/** One PPD, one document, one set of job options. */
export const caseName = z.object({
  ppd: z.string(),
  /** The document's name becomes part of a path in the digests folder. */
  doc: z.string().regex(/^(?!\.\.?$)[^/\0]+$/, 'must be a plain file name'),
  options: z.record(z.string(), z.string()),
});
export type CaseName = z.infer<typeof caseName>;

export type CaseState = 'queued' | 'printing' | 'done' | 'cancelled';

/** Why a case can fail, in order of precedence. */
export const REASONS = [
  'invalid-ppd',
  'rejected',
  'missing-filter',
  'filter-failed',
  'timeout',
  'empty-output',
  'output-limit',
  'digest-mismatch',
  'unstable',
  'replay-mismatch',
  'check-failed',
  'unexpected-pass',
] as const;
export type Reason = (typeof REASONS)[number];

export interface Failure {
  reason: Reason;
  message: string;
}

/** Names the case everywhere, and is what `--grep` matches. */
export function caseTitle({ ppd, doc, options }: CaseName): string {
  return rowTitle(rowName({ ppd, doc, options }));
}

/** A case as the digest files name it, with its options as text. */
export const storedName = caseName.extend({ options: z.string() });
export type StoredName = z.infer<typeof storedName>;

export function rowName({ ppd, doc, options }: CaseName): StoredName {
  return { doc, ppd, options: optionText(options) };
}

export function rowTitle({ ppd, doc, options }: StoredName): string {
  return `${ppd} › ${doc}${options && ` › ${options}`}`;
}
