import type { PrintedJob } from '../cups/print-job.js';
import type { ReplayInputs } from '../cups/replay.js';
import type { CaseName, Failure } from '../model/case.js';
import type { RunResults } from '../model/results.js';
import type { Redraw } from './redraw.js';

/** One half of a comparison: a stack that prints now, or a dump of one that did. */
export interface Side {
  stack: RunResults['stack'];
  /** Undefined if a dump lacks the case. By what was printed `before`, a stack finds a PPD that it has renamed. */
  print(name: CaseName, signal: AbortSignal, before?: Printed): Promise<Printed | undefined>;
  /** What printing would give, if the cache knows that it would work. */
  recall?(name: CaseName): Promise<Recalled | undefined>;
}

export interface Outcome {
  failure?: Failure;
  crash?: PrintedJob['crash'];
  /** XXH64. */
  digest?: string;
  size: number;
  filters: string[];
  filterSeconds?: Record<string, number>;
  /** The PPD's name, if that is not the case's. */
  renamedTo?: string;
}

/** An outcome from the cache, with the text of its log. */
export interface Recalled extends Outcome {
  log: string;
}

/** One case on one side. Files are made when they are first asked for, and last until `release`. */
export interface Printed extends Outcome {
  ppdFile(): Promise<string | undefined>;
  /** Offers it to the cache, once it is known not to have failed its case. */
  keep?(): Promise<void>;
  logFile(): Promise<string | undefined>;
  /** What stage `number`, from 1, gave; for the last, what the printer got. Undefined if that is not to be had. */
  output(number: number): Promise<string | undefined>;
  inputs(): Promise<ReplayInputs | undefined>;
  /** Runs a stage on other input, and perhaps with another PPD or script. Only a stack can. */
  tryStage?(number: number, input: string | undefined, others?: Partial<ReplayInputs>): Promise<string | undefined>;
  /** Likewise: puts a PDF through the stack's own Ghostscript. */
  redraw?(file: string, as: Parameters<Redraw>[1]): Promise<string | undefined>;
  release(): Promise<void>;
}
