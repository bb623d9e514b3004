import { z } from 'zod';

/** A way in which a run tests less than it seems to. */
export const warning = z.object({
  code: z.enum(['unused-overlay', 'unknown-option', 'unmatched-entry', 'orphaned-digest']),
  message: z.string(),
});
export type Warning = z.infer<typeof warning>;
