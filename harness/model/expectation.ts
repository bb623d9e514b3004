import { z } from 'zod';
import { REASONS } from './case.js';

export const knownFailure = z.strictObject({
  /** A description of the fault in the stack. */
  cause: z.string().min(1),
  /** A changed digest is accepted with -u, and cannot be a known failure. */
  reason: z.enum(REASONS).exclude(['digest-mismatch', 'replay-mismatch', 'unexpected-pass']),
  /** Text that the failure's message must contain, so that a new fault does not count as the old one. */
  message: z.string().optional(),
  /** Names, in which `*` stands for any text. */
  ppds: z.array(z.string()).min(1),
  /** All documents, if absent. */
  docs: z.array(z.string()).min(1).optional(),
  /** Patterns for the text of a case's job options; `""` is the case without any. All cases, if absent. */
  options: z.array(z.string()).min(1).optional(),
  /** A command that shows the fault. It is never run. */
  reproduce: z.string().optional(),
  /** The failure is flaky, as a race is: the case is printed again, and must then pass. */
  intermittent: z.boolean().optional(),
  /** With `intermittent` and `empty-output`: an output counts as empty below so many bytes. */
  smaller_than: z.int().positive().optional(),
});
export type KnownFailure = z.infer<typeof knownFailure>;

/** `options` is as `optionText` writes them, and empty in a plain digest file. */
const digestRow = z.object({ ppd: z.string(), options: z.string(), digest: z.string(), size: z.number().optional() });
export type DigestRow = z.infer<typeof digestRow>;

/** What the baseline says of one case. */
export const expectation = z.strictObject({
  stored: digestRow.optional(),
  denylisted: z.boolean(),
  knownFailures: z.array(knownFailure),
  intermittentFailures: z.array(knownFailure),
});
export type Expectation = z.infer<typeof expectation>;

/** The flags that the judge needs. */
export const rules = z.strictObject({ update: z.boolean(), strict: z.boolean(), repeat: z.int() }).partial();
export type Rules = z.infer<typeof rules>;
