import type { Check, Diagnostic } from '../model/finding.js';
import { checkColour } from './colour.js';
import { checkDuplex } from './duplex.js';
import { checkResolution } from './option-code.js';
import { checkPaper } from './paper.js';
import { checkPlacement, PLACEMENT_CHECKS } from './placement.js';
import type { CheckInput } from './printout.js';

/** A check of the decoded pages. */
export interface PageCheck {
  /** The names that the check reports under. Where it cannot run, each of them is reported as not judged. */
  names: Check[];
  /** The check expects one page of the document on each output page, so options such as `number-up` turn it off. */
  needsPlainLayout?: boolean;
  run(input: CheckInput): Diagnostic[];
}

export const PAGE_CHECKS: readonly PageCheck[] = [
  { names: PLACEMENT_CHECKS, run: checkPlacement },
  { names: ['paper'], run: checkPaper },
  { names: ['colour'], run: checkColour },
  { names: ['duplex'], run: checkDuplex },
  // The resolution check adds findings to `option-ignored`, which is judged with or without the pages.
  { names: [], run: ({ printout }) => checkResolution(printout) },
];
