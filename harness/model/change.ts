import { z } from 'zod';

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

export function severity(verdict: Verdict): number {
  return VERDICTS.indexOf(verdict);
}

/** A side is absent where the data does not have the entry. */
const entryChange = z.object({ name: z.string(), before: z.string().optional(), after: z.string().optional() });
export type EntryChange = z.infer<typeof entryChange>;

/** How two outputs of a case differ. */
export const change = z.object({
  verdict: z.enum(VERDICTS),
  /** The filter at fault, or `PPD`; in a run, the first whose output differs. Absent if it cannot be found. */
  stage: z.string().optional(),
  /** The change in words, the worst first. */
  words: z.array(z.string()),
  /** What the cases of one cause have in common; it names no PPD. */
  cause: z.string(),
  settings: z.array(entryChange),
  metadata: z.array(entryChange),
  /** Set on a `rendering` verdict where no dot differs. */
  exact: z.boolean().optional(),
  /** Each reason why a `rendering` verdict may hide a change, or why a `content` verdict may be a false alarm. */
  unsure: z.array(z.string()).optional(),
  /** Where the output could not be decoded: the earlier stage whose output was judged in its place. */
  judgedBy: z.string().optional(),
  /** The pipeline before, if it was another. */
  filtersBefore: z.array(z.string()).optional(),
  /** In a run: the inputs that differ from those that the digest was recorded with. */
  changedInputs: z.array(z.enum(['PPD', 'document'])).optional(),
  /** The `ERROR:` and `WARNING:` lines that only the second side logs. They play no part in the verdict. */
  newMessages: z.array(z.string()).optional(),
});
export type Change = z.infer<typeof change>;
