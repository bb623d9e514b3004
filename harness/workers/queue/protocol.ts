import { z } from 'zod';
import { knownReason } from '../../suite/known-failures.js';
import { SetupError } from '../../system/setup-error.js';
import { REASONS } from '../../model/case.js';
import type { CaseResult } from '../../model/results.js';

/** Raised with any change to what travels through Redis. `VERSIONS` and `STATUS` must stay, for a refusal to be heard. */
export const PROTOCOL = 2;
export const CHUNK_BYTES = 1 << 19;

export const ID = z.uuid();
const HASH = z.string().regex(/^[0-9a-f]{32}$/);
const TEXTS = z.record(z.string(), z.string());

export const VERSIONS = z.object({ protocol: z.int(), version: z.string(), scheme: z.int() });

/** All about a coordinator or a worker that a result depends on, and some words for people. */
export const SETUP = VERSIONS.extend({
  isolated: z.boolean(),
  fingerprint: z.string(),
  stack: z.string(),
  overlays: z.int(),
  packages: TEXTS,
});
export type Setup = z.infer<typeof SETUP>;

export const STATUS = z.object({
  name: z.string(),
  /** Goes up for as long as the worker lives. */
  heartbeat: z.int(),
  /** Why it takes no case of this run, as the rest of a sentence that starts with its name. */
  refusal: z.string().optional(),
});
export type Status = z.infer<typeof STATUS>;

const INPUT = z.strictObject({ hash: HASH, chunks: z.int().nonnegative() });
export type Input = z.infer<typeof INPUT>;

const KNOWN_FAILURES = z.array(
  z.looseObject({
    cause: z.string(),
    reason: knownReason,
    ppds: z.array(z.string()),
  }),
);

/** A `CaseOrder` with contents in place of paths. The task is strict, so that no path can come with it. */
export const ORDER = z.strictObject({
  task: z.strictObject({
    ppd: z.string(),
    doc: z.string().regex(/^(?!\.\.?$)[^/\0]+$/, 'expected a plain file name'),
    options: TEXTS,
    baseOptions: TEXTS,
    timeout: z.number().positive(),
    maxOutput: z.number().positive(),
    digestScheme: z.enum(['xxh64', 'chromeos']),
    debug: z.boolean(),
  }),
  inputs: z.strictObject({ ppd: INPUT, doc: INPUT, persona: INPUT.optional() }),
  expected: z.strictObject({
    stored: z
      .strictObject({ ppd: z.string(), options: z.string(), digest: z.string(), size: z.number().optional() })
      .optional(),
    denylisted: z.boolean(),
    knownFailures: KNOWN_FAILURES,
    intermittentFailures: KNOWN_FAILURES,
  }),
  rules: z.strictObject({ update: z.boolean().optional(), strict: z.boolean().optional(), repeat: z.int().optional() }),
  check: z.boolean(),
  cache: z.boolean(),
  /** The folders that the coordinator wants back. */
  folders: z.array(z.enum(['artifacts', 'keep'])),
});
export type Order = z.infer<typeof ORDER>;
export type Folder = Order['folders'][number];
export type Folders = Partial<Record<Folder, string>>;

const RESULT = z.object({
  ppd: z.string(),
  doc: z.string(),
  options: TEXTS,
  status: z.enum(['passed', 'failed', 'known-failure']),
  reason: z.enum(REASONS).optional(),
  message: z.string().optional(),
  digest: z.string().regex(/^\w+$/).optional(),
  size: z.int().optional(),
  verified: z.boolean(),
  cached: z.boolean(),
  filters: z.array(z.string()),
});

const PLACE = z.object({ folder: ORDER.shape.folders.element, name: z.string().regex(/^\w[\w.-]*$/) });
const FILE = PLACE.extend({ hash: HASH, mode: z.int().min(0).max(0o777) });
export type SentFile = z.infer<typeof FILE>;

/** The first line of a message. An attempt sends its files in chunks, whose bytes follow that line, and then its result. */
export const MESSAGE = z.discriminatedUnion('type', [
  PLACE.extend({ type: z.literal('chunk'), job: z.string(), attempt: ID }),
  z.object({
    type: z.literal('result'),
    job: z.string(),
    attempt: ID,
    // Taken as it came, since parsing would put its fields in another order than a local run's.
    result: z.custom<CaseResult>((value) => RESULT.safeParse(value).success, 'expected the result of a case'),
    files: z.array(FILE),
    /** The positions of the overlays that the worker's cases have used so far, and why it may have missed some. */
    overlayUse: z.object({ used: z.array(z.int()), untraced: z.string().optional() }),
  }),
]);
export type Message = z.infer<typeof MESSAGE>;

export function parseMessage<T>(schema: z.ZodType<T>, json: string, what: string): T {
  const parsed = schema.safeParse(jsonOrNothing(json));
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.map(({ path, message }) => [...path, ` ${message}`].join(':').trim());
  throw new SetupError(`${what} in the queue is malformed (${problems.join('; ')}). Check who writes to that Redis.`);
}

function jsonOrNothing(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
