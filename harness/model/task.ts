import { z } from 'zod';
import type { Persona } from '../../fake-printer/index.js';
import type { SuiteDecoder } from '../decode/program/suite-decoder.js';
import { caseName, type Failure } from './case.js';
import type { CheckResult } from './finding.js';
import type { PrinterFile } from './printer-file.js';
import type { CaseResult } from './results.js';
import type { Snapshot } from './snapshot.js';

/** The part of a task that holds no path, and so can be sent to a worker. */
export const portableTask = z.strictObject({
  ...caseName.shape,
  /** The control's options, which a case's own options override. */
  baseOptions: caseName.shape.options,
  timeout: z.number().positive(),
  maxOutput: z.number().positive(),
  digestScheme: z.enum(['xxh64', 'chromeos']),
  debug: z.boolean(),
});

/** All that printing a case depends on, apart from the stack. */
export interface CaseTask extends z.infer<typeof portableTask> {
  /** Absent if the stack has no PPD of that name. */
  printer?: PrinterFile;
  docFile: string;
  /** Overrides the persona that is chosen from the PPD. */
  persona?: Persona;
  /** The suite's own. They read the output, and have no part in printing it. */
  decoders?: SuiteDecoder[];
}

/** What a case produced. It is plain data, so that the cache can store it. */
export interface Capture extends Pick<CaseResult, 'digest' | 'filters' | 'states' | 'pages' | 'filterSeconds'> {
  /** Printing failed. */
  failure?: Failure;
  /** What crashed, even if CUPS did not notice. Only a trace shows this. */
  crash?: string;
  /** What earlier digest schemes give for the same output, where that differs. */
  formerDigests?: string[];
  size: number;
  seconds: number;
  /** Printing worked, but running its filters again did not give the same. */
  replayMismatch?: string;
  replaySize?: number;
  checked?: CheckResult;
  snapshot?: Snapshot;
}

/** The names of a case's files in its `filesFolder`. */
export const CASE_FILES = { output: 'output', log: 'log' };
