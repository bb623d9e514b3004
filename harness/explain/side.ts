import type { ReplayInputs } from '../cups/replay.js';
import type { Capture } from '../model/task.js';
import type { Redraw } from './redraw.js';

/** The part of a capture that a dump has too. Its digest is always XXH64. */
export interface Outcome extends Pick<Capture, 'failure' | 'crash' | 'digest' | 'size' | 'filters' | 'filterSeconds'> {
  /** The PPD's name, if that is not the case's. */
  renamedTo?: string;
}

/** One case on one side of a comparison. Files are made when they are first asked for. */
export interface SideCase extends Outcome {
  ppdFile(): Promise<string | undefined>;
  logFile(): Promise<string | undefined>;
  /** The output of stage `number`, from 1; for the last, what the printer got. Undefined if it is not available. */
  output(number: number): Promise<string | undefined>;
  inputs(): Promise<ReplayInputs | undefined>;
  /** Runs a stage on other input, and perhaps with another PPD or script. A dump cannot. */
  tryStage?(number: number, input: string | undefined, others?: Partial<ReplayInputs>): Promise<string | undefined>;
  /** Puts a PDF through the stack's own Ghostscript. A dump cannot. */
  redraw?(file: string, as: Parameters<Redraw>[1]): Promise<string | undefined>;
}
