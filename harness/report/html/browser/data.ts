// The data embedded in index.html. This folder is compiled separately for browsers, so it imports nothing from outside.

export interface Label {
  text: string;
  tone: 'bad' | 'warn' | 'good' | 'calm';
}

export interface Image {
  path: string;
  width: number;
  height: number;
  dpi: number;
}

export interface Images {
  before?: Image;
  after?: Image;
  diff?: Image;
}

export interface PageImages extends Images {
  number: number;
  /** A small part of the page. Its middle is `x` and `y` millimetres from the top left corner. */
  zoom?: Images & { x: number; y: number };
}

export interface StoredEvidence {
  logs: { before?: string; after?: string };
  pages: PageImages[];
}

export interface Checks {
  findings?: { check: string; message: string; expected?: unknown; seen?: unknown }[];
  unjudged?: { check: string; why: string }[];
}

/** `null` where a side does not have the entry. */
export type Row = (string | null)[];

export interface CaseData extends Checks {
  title: string;
  /** The verdict or the status. */
  kind: string;
  /** An index into the causes. */
  cause?: number;
  words: string[];
  filters: string[];
  filtersBefore?: string[];
  stage?: string;
  settings?: Row[];
  metadata?: Row[];
  facts: Row[];
  rerun: string;
  evidence?: StoredEvidence;
}

export interface ReportData {
  title: string;
  summary: string;
  outcome: Label;
  warnings: string[];
  comparison: boolean;
  /** These, the causes and the cases are ordered worst first. */
  kinds: Label[];
  /** `note` is the stage at fault, or a failure's reason. */
  causes: { kind: string; title: string; note?: string; cases: number }[];
  lists: { title: string; rows: string[] }[];
  cases: CaseData[];
}
