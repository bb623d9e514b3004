import type { Picture } from '../pdl/model.js';
import type { Zoom } from '../pdl/zoom.js';
import type { CaseName } from './case.js';

export const SHOWN_PAGES = 3;

/** What a person would look at for one case, beside its result. The files last until the receiver has settled. */
export interface Evidence {
  case: CaseName;
  /** `before` only in a comparison. */
  logFiles: { before?: string; after?: string };
  /** A few pages at most. A plain run has only `after`; `diff` marks where the two differ. */
  pages: { number: number; before?: Picture; after?: Picture; diff?: Picture; zoom?: Zoom }[];
}

export type EvidenceReceiver = (evidence: Evidence) => Promise<void>;
