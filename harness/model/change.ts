/** Mildest first. */
export const VERDICTS = [
  'identical',
  'metadata',
  'rendering',
  'unknown',
  'settings',
  'content',
  'fixed',
  'broken',
] as const;
export type Verdict = (typeof VERDICTS)[number];

export const FAILING_VERDICTS: readonly Verdict[] = ['unknown', 'settings', 'content', 'broken'];

/** A side is absent where the data does not have the entry. */
export interface EntryChange {
  name: string;
  before?: string;
  after?: string;
}

/** How a case's output differs between two stacks. */
export interface Change {
  verdict: Verdict;
  /** The filter at fault, or `PPD`; absent where the sides do not allow finding it. */
  stage?: string;
  /** The change in words, the worst first. */
  words: string[];
  /** What the cases of one cause have in common; it names no PPD. */
  cause: string;
  settings: EntryChange[];
  metadata: EntryChange[];
  /** Where the output could not be decoded: the earlier stage whose output was judged in its place. */
  judgedBy?: string;
  /** The pipeline before, if it was another. */
  filtersBefore?: string[];
  /** The `ERROR:` and `WARNING:` lines that only the second side logs. They play no part in the verdict. */
  newMessages?: string[];
}
