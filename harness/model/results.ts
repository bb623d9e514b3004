import { z } from 'zod';
import { caseName, REASONS, storedName, type CaseName } from './case.js';
import { change } from './change.js';
import { checkFinding, unjudgedCheck } from './finding.js';
import { caseFlags } from './run-flags.js';
import { snapshot } from './snapshot.js';
import { warning } from './warning.js';

const [text, texts, flag, count] = [z.string(), z.array(z.string()), z.boolean(), z.int().nonnegative()];
const secondsByFilter = z.record(text, z.number());

export const MAX_SHARDS = 1000;

export const caseResult = caseName.extend({
  status: z.enum(['passed', 'failed', 'known-failure', 'skipped']),
  reason: z.enum(REASONS).optional(),
  /** The cause, in words. */
  message: text.optional(),
  digest: text.regex(/^([0-9a-f]{16}){1,2}$/).optional(),
  size: count.optional(),
  /** The stored digest, where it differs. */
  expected: text.optional(),
  /** The output was compared with a stored digest. */
  verified: flag,
  /** `-u` wrote its digest. */
  recorded: flag.optional(),
  cached: flag,
  filters: texts,
  /** The job's `STATE:` and `PAGE:` messages. */
  states: texts.optional(),
  pages: texts.optional(),
  seconds: z.number().optional(),
  /** Seconds that each filter worked or slept, with all that it started; absent for a case from the cache. */
  filterSeconds: secondsByFilter.optional(),
  /** In a comparison. */
  filterSecondsBefore: secondsByFilter.optional(),
  /** With `--check`: what is wrong with the content, and what could not be judged. */
  findings: z.array(checkFinding).optional(),
  unjudged: z.array(unjudgedCheck).optional(),
  /** In a comparison; in a run, for a `digest-mismatch`. */
  change: change.optional(),
  /** Why a `digest-mismatch` of a run has no `change`. */
  unexplained: text.optional(),
});
export type CaseResult = z.infer<typeof caseResult>;
export type Status = CaseResult['status'];

/** A result as a runner returns it. The snapshot is there if the case is to be recorded or explained. */
export const caseOutcome = caseResult.extend({ snapshot: snapshot.optional() });
export type CaseOutcome = z.infer<typeof caseOutcome>;

const obsoleteRow = storedName.extend({ why: text });
export type ObsoleteRow = z.infer<typeof obsoleteRow>;

const rowChange = storedName.extend({
  kind: z.enum(['added', 'changed', 'removed']),
  digest: text.optional(),
  size: count.optional(),
  before: text.optional(),
});
export type RowChange = z.infer<typeof rowChange>;

/** What a shard's results hold for `merge`. */
const shardRecord = z.object({
  index: z.int().positive(),
  count: z.int().positive().max(MAX_SHARDS),
  /** The hash and the number of the cases of all shards. */
  plan: text,
  total: count,
  /** The position of each of this shard's cases among the cases of all shards, from 0. */
  positions: z.array(count),
  /** The stack's fingerprint; in a comparison, those of the sides before and after. */
  fingerprints: texts.min(1),
  /** What else decides a result, by display name and without paths. Shards must agree in all of it. */
  conditions: z.record(text, text),
  /** The flags, as they were given. */
  options: caseFlags.extend({ beforeOverlays: texts.optional() }),
  /** The two sides of a comparison, as they were given. */
  sides: texts.length(2).optional(),
  controlDumps: flag,
  bundledSuite: flag,
  /** The PPDs whose captures did not have to agree. */
  denylist: texts,
  /** The obsolete rows, as found before `-u` removed them. */
  obsolete: z.array(obsoleteRow),
  /** The positions of the overlays that none of the shard's cases used. */
  unusedOverlays: z.array(count).optional(),
  /** With `-u`, by the titles of the cases. */
  snapshots: z.record(text, snapshot).optional(),
  /** The positions of the `--before-overlay`s that none of the shard's cases used. */
  unusedBeforeOverlays: z.array(count).optional(),
});
export type ShardRecord = z.infer<typeof shardRecord>;

export const stackSummary = z.object({ name: text, packages: z.record(text, text), overlays: texts });
export type StackSummary = z.infer<typeof stackSummary>;

/** What `--json` writes. */
export const runResults = z.object({
  version: z.literal(1),
  stack: stackSummary,
  /** In a comparison, where `stack` is the side after. */
  before: stackSummary.optional(),
  control: text.optional(),
  /** The folder that was dumped into. */
  outputs: text.optional(),
  /** The version of the pinning and masks behind the digests. */
  scheme: z.number(),
  /** The name of the stack that the stored digests were recorded on. */
  recordedOn: text.optional(),
  /** All of these cases' digests are known to have been recorded on that stack alone, with no overlay. */
  recordedWithoutOverlays: flag.optional(),
  /** How the stack differs from the one that the stored digests were recorded on. */
  packageChanges: texts,
  cases: z.array(caseResult),
  /** With `--strict`: stored rows that no case prints. They fail the run. */
  obsolete: z.array(obsoleteRow),
  /** With `-u`. */
  updates: z.array(rowChange).optional(),
  /** Absent only in the results of older versions. */
  warnings: z.array(warning).optional(),
  /** Any warning fails the run. */
  failOnWarnings: flag.optional(),
  interrupted: flag,
  seconds: z.number(),
  /** With `--shard`. */
  shard: shardRecord.refine((shard) => shard.index <= shard.count, 'its index is above its count').optional(),
});
export type RunResults = z.infer<typeof runResults>;

export function hasFailed(results: RunResults): boolean {
  const { cases, obsolete } = results;
  return obsolete.length > 0 || failsOnWarnings(results) || cases.some(({ status }) => status === 'failed');
}

export function failsOnWarnings({ warnings = [], failOnWarnings = false }: RunResults): boolean {
  return failOnWarnings && warnings.length > 0;
}

export function skipped({ ppd, doc, options }: CaseName, message: string): CaseResult {
  return { ppd, doc, options, status: 'skipped', message, verified: false, cached: false, filters: [] };
}
