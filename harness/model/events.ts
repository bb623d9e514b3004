import type { Zoom } from '../picture/compare/zoom.js';
import type { Picture } from '../picture/picture.js';
import type { CaseName, CaseState } from './case.js';
import type { CaseResult } from './results.js';

export type RunEvent =
  | { type: 'note'; text: string }
  | { type: 'begin'; cases: readonly CaseName[]; stack: string; jobs: number; update?: boolean }
  | { type: 'state'; case: CaseName; state: CaseState }
  | { type: 'result'; result: CaseResult };

/** The logs and pictures of one case. The files last until the receiver's promise resolves. */
export interface Evidence {
  case: CaseName;
  /** `before` only in a comparison. */
  logFiles: { before?: string; after?: string };
  /** A few pages at most. A plain run has only `after`; `diff` marks where the two differ. */
  pages: { number: number; before?: Picture; after?: Picture; diff?: Picture; zoom?: Zoom }[];
}

export type EvidenceReceiver = (evidence: Evidence) => Promise<void>;

export interface Listeners {
  onEvent?: (event: RunEvent) => void;
  /** Gets the log and the pictures of each case that has any. */
  onEvidence?: EvidenceReceiver;
}
