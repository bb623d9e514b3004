// The data embedded in index.html. This folder is compiled separately for browsers, so it imports nothing from outside.

export interface Label {
  text: string;
  tone: 'bad' | 'warn' | 'good' | 'calm';
}

export interface ImageFile {
  path: string;
  width: number;
  height: number;
  dpi: number;
}

export interface ImageFiles {
  before?: ImageFile;
  after?: ImageFile;
  diff?: ImageFile;
}

export interface PageImages extends ImageFiles {
  number: number;
  /** A small part of the page. Its middle is `x` and `y` millimetres from the top left corner. */
  zoom?: ImageFiles & { x: number; y: number };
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
export type TableRow = (string | null)[];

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
  settings?: TableRow[];
  metadata?: TableRow[];
  facts: TableRow[];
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
