/** `hung-up` means the persona closed the connection; `dropped` is any other loss of it. */
export type JobOutcome = 'receiving' | 'complete' | 'too-large' | 'dropped' | 'hung-up' | 'write-failed';

/** One attribute of an IPP request. The members of a collection have dotted names. */
export interface JobAttribute {
  readonly name: string;
  readonly syntax: string;
  readonly values: readonly string[];
}

/** One connection to a socket printer, or one document for an IPP printer. */
export interface Job {
  /** The number in the file's name. */
  readonly id: number;
  /** An absolute path. After `write-failed` the file may not exist. */
  readonly file: string;
  /** Bytes written to the file. */
  readonly size: number;
  readonly outcome: JobOutcome;
  readonly error?: string;
  /** With IPP: those of the requests that created the job and sent the document, each after an `operation`. */
  readonly attributes?: readonly JobAttribute[];
}

export interface JobResult {
  readonly outcome: Exclude<JobOutcome, 'receiving'>;
  readonly error?: string;
}

export function failure(outcome: 'dropped' | 'write-failed', cause: unknown): JobResult {
  return { outcome, error: cause instanceof Error ? cause.message : String(cause) };
}
