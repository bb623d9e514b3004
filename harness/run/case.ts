import { optionText, type JobOptions } from '../suite/job-options.js';

/** One PPD, one document, one set of job options. */
export interface CaseName {
  ppd: string;
  doc: string;
  options: JobOptions;
}

export type CaseState = 'queued' | 'printing' | 'done' | 'cancelled';

/** In order of precedence. */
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

/** What `--grep` is matched against, and what names the case everywhere. */
export function caseTitle({ ppd, doc, options }: CaseName): string {
  const text = optionText(options);
  return `${ppd} › ${doc}${text && ` › ${text}`}`;
}
