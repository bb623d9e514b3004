import type { Check, Remark } from '../model/finding.js';
import { checkColour } from './colour.js';
import { checkDuplex } from './duplex.js';
import { checkPaper } from './layout.js';
import { checkResolution } from './option-code.js';
import { checkPlacement, PLACEMENT_CHECKS } from './placement.js';
import type { Subject } from './printout.js';

/** A check of the decoded pages. */
export interface PageCheck {
  /** The names that it reports under. Where it cannot run, each of them is reported as not judged. */
  names: Check[];
  /** It expects one page of the document on each page of the output, so options such as `number-up` turn it off. */
  needsPlainLayout?: boolean;
  run(subject: Subject): Remark[];
}

export const PAGE_CHECKS: readonly PageCheck[] = [
  { names: PLACEMENT_CHECKS, run: checkPlacement },
  { names: ['paper'], run: checkPaper },
  { names: ['colour'], run: checkColour },
  { names: ['duplex'], run: checkDuplex },
  // It adds findings to `option-ignored`, which is judged with or without the pages.
  { names: [], run: ({ printout }) => checkResolution(printout) },
];
