import type { Verdict } from '../../harness/index.js';

/** Width and height in points. */
export type Size = readonly [width: number, height: number];

export interface Printer {
  /** The name of one of the stack's PPDs, or of an `.ipp` file. */
  name: string;
  /** For an `.ipp` file: its text. */
  attributes?: string;
  /** The paper that `options` choose. Documents are made in this size. */
  paper: Size;
  options: string;
  /** The filter that draws a PDF, or the last one that passes it on undrawn. */
  renderer: string;
  /** The last filter. */
  driver: string;
}

export interface TestDocument {
  extension: string;
  make(paper: Size): Promise<Uint8Array>;
}

/** A change to one filter of the stack, for one trial. */
export interface Edit {
  /** A name in CUPS's folder of filters, or `ipp` for that backend. */
  filter: string;
  /** `program` runs the script in place of the filter, which is then `$REAL_FILTER`. Any other part is piped through it. */
  part: 'ppd' | 'copies' | 'options' | 'input' | 'program' | 'output';
  /** Starts with `#!`. It gets the filter's arguments. */
  script: string;
  /** The script finds this document in the file `$0.document`. */
  document?: TestDocument;
}

export interface RightVerdict {
  /** Any one of these is right. */
  verdicts: readonly Verdict[];
  /** The result must also say that no dot differs. */
  exact?: true;
}

export interface RightFindings {
  /** A finding of any one of these checks is right. An empty list means that the job must pass. */
  checks: readonly string[] | 'any';
  /** It is also right to say that the pages were not judged. */
  mayBeUnjudged?: true;
}

/** One row of the scorecard. */
export interface Trial {
  /** Also the document's name, and so the job's title, by which a wrapped filter finds the trial's edits. */
  id: string;
  kind: string;
  printer: Printer;
  document: TestDocument;
  /** Job options, which override the printer's. */
  options?: string;
  /** Edits for both sides. */
  setup?: Edit[];
  /** The planted fault or the harmless change. It replaces an edit of `setup` to the same part of the same filter. */
  change?: Edit[];
  /** For a fault that stops the job: what the failure's message must match. */
  failure?: RegExp;
  /** Absent if there is no `change`. */
  compare?: RightVerdict;
  /** Absent where `--check` cannot know. */
  check?: RightFindings;
}

export const COMMANDS = ['compare', 'check'] as const;
export type Command = (typeof COMMANDS)[number];

export const verdict = (...verdicts: Verdict[]): RightVerdict => ({ verdicts });
export const finds = (...checks: string[]): RightFindings => ({ checks });
export const PASSES = finds();

/** Gives each row the same kind, and any other field that it does not have itself. */
export function ofKind<Shared extends Partial<Trial>>(
  kind: string,
  shared: Shared,
  rows: (Omit<Trial, 'kind' | keyof Shared> & Partial<Trial>)[],
): Trial[] {
  return rows.map((row) => ({ kind, ...shared, ...row }) as Trial);
}
