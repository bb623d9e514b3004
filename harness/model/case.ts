import { optionText, type JobOptions } from './job-options.js';
import type { Reason } from '../suite/reasons.js';

export { REASONS, type Reason } from '../suite/reasons.js';

/** One PPD, one document, one set of job options. */
export interface CaseName {
  ppd: string;
  doc: string;
  options: JobOptions;
}

export type CaseState = 'queued' | 'printing' | 'done' | 'cancelled';

export interface Failure {
  reason: Reason;
  message: string;
}

/** What `--grep` is matched against, and what names the case everywhere. */
export function caseTitle({ ppd, doc, options }: CaseName): string {
  const text = optionText(options);
  return `${ppd} › ${doc}${text && ` › ${text}`}`;
}
