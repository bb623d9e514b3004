import { z } from 'zod';
import { portableDecoder } from '../../decode/program/suite-decoder.js';
import { expectation, rules } from '../../model/expectation.js';
import { PRINTER_KINDS } from '../../model/printer-file.js';
import { caseOutcome, type CaseOutcome } from '../../model/results.js';
import { portableTask } from '../../model/task.js';
import { orUndefined } from '../../system/or-undefined.js';
import { validate } from '../../system/schema-errors.js';
import { SetupError } from '../../system/setup-error.js';

/** Raise it with any change to the messages. `VERSIONS` and `STATUS` must not change, so that a mismatch can be reported. */
export const PROTOCOL = 4;
export const CHUNK_BYTES = 1 << 19;

export const ID = z.uuid();
const HASH = z.string().regex(/^[0-9a-f]{32}$/);

export const VERSIONS = z.object({ protocol: z.int(), version: z.string(), scheme: z.int() });

/** All about a coordinator or a worker that a result depends on, and names for messages. */
export const SETUP = VERSIONS.extend({
  isolated: z.boolean(),
  fingerprint: z.string(),
  stack: z.string(),
  overlays: z.int(),
  packages: z.record(z.string(), z.string()),
});
export type MachineSetup = z.infer<typeof SETUP>;

export const STATUS = z.object({
  name: z.string(),
  /** A counter that increases while the worker runs. */
  heartbeat: z.int(),
  /** Why it takes no case of this run, as the rest of a sentence that starts with its name. */
  refusal: z.string().optional(),
});
export type WorkerStatus = z.infer<typeof STATUS>;

const INPUT = z.strictObject({ hash: HASH, chunks: z.int().nonnegative() });
export type Input = z.infer<typeof INPUT>;

/** A `CaseRequest` with contents in place of paths. The task is strict, so that no path can come with it. */
export const JOB = z.strictObject({
  task: portableTask,
  printerKind: z.enum(PRINTER_KINDS),
  inputs: z.strictObject({ printer: INPUT, doc: INPUT, persona: INPUT.optional() }),
  decoders: z.array(portableDecoder.extend({ file: INPUT.optional() })).optional(),
  expected: expectation,
  rules,
  check: z.boolean(),
  cache: z.boolean(),
  needs: z.strictObject({ snapshot: z.boolean(), output: z.boolean() }),
  /** The folders that the coordinator wants back. */
  folders: z.array(z.enum(['dumpFilesFolder', 'filesFolder'])),
});
export type JobData = z.infer<typeof JOB>;
export type Folder = JobData['folders'][number];
export type Folders = Partial<Record<Folder, string>>;

const FILE_NAME = z.object({ folder: JOB.shape.folders.element, name: z.string().regex(/^\w[\w.-]*$/) });
const FILE = FILE_NAME.extend({ hash: HASH, mode: z.int().min(0).max(0o777) });
export type SentFile = z.infer<typeof FILE>;

/** The first line of a message. An attempt sends its files in chunks, whose bytes follow that line, and then its result. */
export const MESSAGE = z.discriminatedUnion('type', [
  FILE_NAME.extend({ type: z.literal('chunk'), job: z.string(), attempt: ID }),
  z.object({
    type: z.literal('result'),
    job: z.string(),
    attempt: ID,
    // Validated but not parsed, since parsing would put its fields in another order than a local run's.
    result: z.custom<CaseOutcome>((value) => caseOutcome.safeParse(value).success, 'expected the result of a case'),
    files: z.array(FILE),
    /** The positions of the overlays that the worker's cases have used so far, and why it may have missed some. */
    overlayUse: z.object({ used: z.array(z.int()), untraced: z.string().optional() }),
  }),
]);
export type WorkerMessage = z.infer<typeof MESSAGE>;

export function parseMessage<T>(schema: z.ZodType<T>, json: string, what: string): T {
  const data = orUndefined<unknown>(() => JSON.parse(json));
  const parsed = validate(schema, data);
  if (!parsed.problems) return parsed.data;
  const problems = parsed.problems.map(({ text }) => text);
  throw new SetupError(`${what} in the queue is malformed (${problems.join('; ')}). Check who writes to that Redis.`);
}
