import type { Outcome, SideCase } from '../explain/side.js';
import type { CaseName } from '../model/case.js';
import type { StackSummary } from '../model/results.js';

/** One half of a comparison: a stack that prints now, or a dump of one that did. */
export interface Side {
  stack: StackSummary;
  /** Undefined if a dump lacks the case. */
  open(name: CaseName, signal: AbortSignal): Promise<SideSource | undefined>;
}

/** Where one side gets one case from. */
export interface SideSource {
  /** What printing would give, if the cache knows that it would work. */
  hit?: Outcome & { log: string };
  /** A hash of the case and of the whole stack, which covers replays too. Absent if the stack can change at any time. */
  key?: string;
  /** Whether the PPD and the document are still those that `key` was made from. */
  isUnchanged?(): Promise<boolean>;
  /** With the case from `before`, a stack can find a PPD that it has renamed. */
  obtain(options: { printAgain?: boolean; before?: SideCase }): Promise<CaseWithFiles>;
}

/** A case whose files exist until `release` is called. */
export interface CaseWithFiles extends SideCase {
  isCached?: boolean;
  /** Stores the case in the cache, if it was printed and is cacheable. */
  store?(): Promise<void>;
  release(): Promise<void>;
}
