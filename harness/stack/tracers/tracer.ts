/** Follows a bwrap container from outside, and writes the calls that name files in the syntax of strace. */
export interface Tracer {
  name: string;
  /** What it needs on PATH. */
  programs: string[];
  /** The trace begins with the calls by which bwrap builds the container. */
  showsSetUp: boolean;
  /** A bwrap command under the tracer, which dies with the harness. Each line is in `file` before its call returns. */
  wrap(command: string[], file: string): string[];
}

/** A tracer reports a lost process or line like this, on the standard error that it shares with the container. */
export const TRACER_ERROR = /(strace|ppdproof-tracer): .*/;
