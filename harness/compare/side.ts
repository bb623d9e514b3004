import type { Outcome, SideCase } from '../explain/side.js';
import type { CaseName } from '../model/case.js';
import type { StackSummary } from '../model/results.js';

/** One half of a comparison: a stack that prints now, or a dump of one that did. */
export interface Side {
  stack: StackSummary;
  /** Undefined if a dump lacks the case. With the case from `before`, a stack can find a PPD that it has renamed. */
  print(name: CaseName, signal: AbortSignal, before?: SideCase): Promise<CaseWithFiles | undefined>;
  /** What printing would give, if the cache knows that it would work. */
  lookup?(name: CaseName): Promise<CachedCase | undefined>;
  /** A hash of the case and of the whole stack, which covers replays too. Undefined if the stack can change at any time. */
  keyOf?(name: CaseName): Promise<string | undefined>;
}

export interface CachedCase extends Outcome {
  log: string;
  /** Undefined if the cache does not have the output. */
  restore(signal: AbortSignal): Promise<CaseWithFiles | undefined>;
}

/** Its files last until `release`. */
export interface CaseWithFiles extends SideCase {
  /** Stores it in the cache, if it printed well. */
  store?(): Promise<void>;
  release(): Promise<void>;
}
