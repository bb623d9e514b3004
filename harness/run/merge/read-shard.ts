import { z } from 'zod';
import { CHECKS } from '../../model/finding.js';
import { RUNTIMES } from '../../stack/runtime.js';
import { messageOf, SetupError } from '../../system/setup-error.js';
import { readText } from '../../system/text-file.js';
import { REASONS } from '../../model/case.js';
import { VERDICTS } from '../../model/change.js';
import type { RunResults } from '../../model/results.js';
import { WARNING_CODES } from '../../model/warning.js';
import type { ShardRecord } from '../../plan/shards/shard-record.js';
import { MAX_SHARDS } from '../../plan/shards/shard.js';

export interface ShardFile {
  file: string;
  results: RunResults;
  shard: ShardRecord;
}

const AGAIN = 'Run that shard again, and give the file that its --json wrote.';

const [text, flag, count] = [z.string(), z.boolean(), z.int().nonnegative()];
const [texts, table] = [z.array(text), z.record(text, text)];
// Names and digests end up in paths and rows of the digests folder.
const doc = text.regex(/^[^/\0]+$/);
const digest = text.regex(/^([0-9a-f]{16}){1,2}$/);
const row = z.object({ doc, ppd: text, options: text });
const obsolete = z.array(row.extend({ why: text }));
const stack = z.object({ name: text, packages: table, overlays: texts });
const entries = z.array(z.object({ name: text, before: text.optional(), after: text.optional() }));

const change = z.object({
  verdict: z.enum(VERDICTS),
  words: texts,
  cause: text,
  settings: entries,
  metadata: entries,
  ...z.object({ stage: text, judgedBy: text, filtersBefore: texts, newMessages: texts }).partial().shape,
});

const caseResult = z.object({
  ppd: text,
  doc,
  options: table,
  status: z.enum(['passed', 'failed', 'known-failure', 'skipped']),
  verified: flag,
  cached: flag,
  filters: texts,
  reason: z.enum(REASONS).optional(),
  message: text.optional(),
  digest: digest.optional(),
  size: count.optional(),
  expected: text.optional(),
  seconds: z.number().optional(),
  findings: z.array(z.object({ check: z.enum(CHECKS), message: text, expected: text, seen: text })).optional(),
  unjudged: z.array(z.object({ check: z.enum(CHECKS), why: text })).optional(),
  change: change.optional(),
});

const shardRecord = z.object({
  index: z.int().positive(),
  count: z.int().positive().max(MAX_SHARDS),
  plan: text,
  total: count,
  positions: z.array(count),
  fingerprints: texts.min(1),
  conditions: table,
  options: z
    .object({
      ...{ control: text, suite: text, digests: text, persona: text, stack: text, runtime: z.enum(RUNTIMES) },
      ...{ ppds: texts, docs: texts, options: texts, overlays: texts },
      ...{ update: flag, sweep: flag, check: flag, strict: flag, lastFailed: flag },
      ...{ timeout: z.number(), maxOutput: z.number(), repeat: z.number() },
    })
    .partial(),
  sides: texts.length(2).optional(),
  controlDumps: flag,
  bundledSuite: flag,
  denylist: texts,
  unusedOverlays: z.array(count).optional(),
  obsolete,
});

const runResults: z.ZodType<RunResults> = z.object({
  version: z.literal(1),
  stack,
  before: stack.optional(),
  control: text.optional(),
  scheme: z.number(),
  recordedOn: text.optional(),
  packageChanges: texts,
  cases: z.array(caseResult),
  obsolete,
  updates: z.array(row.extend({ kind: z.enum(['added', 'changed', 'removed']) })).optional(),
  warnings: z.array(z.object({ code: z.enum(WARNING_CODES), message: text })).optional(),
  failOnWarnings: flag.optional(),
  interrupted: flag,
  seconds: z.number(),
  shard: shardRecord.refine((shard) => shard.index <= shard.count, 'its index is above its count').optional(),
});

/** The results of one whole shard, with any fields that this version does not know. */
export async function readShard(file: string): Promise<ShardFile> {
  const results = validated(await readJson(file), file);
  const { shard, cases, interrupted } = results;
  if (!shard) throw new SetupError(`${file} is from a run without --shard, or a merge. Give only the shards' files.`);
  if (interrupted) throw new SetupError(`${file} is from a shard that was interrupted. ${AGAIN}`);
  if (cases.length !== shard.positions.length) {
    throw new SetupError(`${file} holds ${cases.length} of its ${shard.positions.length} cases. ${AGAIN}`);
  }
  return { file, results, shard };
}

async function readJson(file: string): Promise<unknown> {
  const json = await readText(file);
  if (json === undefined)
    throw new SetupError(`There is no file ${file}. Give the file that each shard's --json wrote.`);
  try {
    return JSON.parse(json);
  } catch (error) {
    throw new SetupError(`${file} is cut short or is not JSON: ${messageOf(error).split('\n')[0]}. ${AGAIN}`);
  }
}

function validated(data: unknown, file: string): RunResults {
  const [issue] = runResults.safeParse(data).error?.issues ?? [];
  // The schema's own copy would lack unknown fields.
  if (!issue) return data as RunResults;
  if (z.object({ version: z.number().gt(1), cases: z.array(z.unknown()) }).safeParse(data).success) {
    throw new SetupError(`${file} is from a newer ppdproof. Upgrade ppdproof.`);
  }
  const problem = [issue.path.join('.'), issue.message].filter(Boolean).join(': ');
  throw new SetupError(`${file} does not hold ppdproof's results (${problem}). Give the files that --json wrote.`);
}
