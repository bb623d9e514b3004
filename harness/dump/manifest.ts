import { join } from 'node:path';
import { z } from 'zod';
import { PPD_GENERATORS } from '../model/printer-file.js';
import { caseResult, stackSummary } from '../model/results.js';
import { readDataFile } from '../suite/data-file.js';
import { SetupError } from '../system/setup-error.js';

export const MANIFEST_FILE = 'dump.json';
export const DUMP_FORMAT = 1;

const dumpedCase = z.looseObject({
  ...caseResult.pick({ ppd: true, doc: true, options: true, message: true, digest: true, size: true, filters: true })
    .shape,
  /** Any text, so that a later version can add to them. */
  status: z.string(),
  reason: z.string().optional(),
  /** From the dump's folder; absent for a case that left no files. */
  archive: z.string().optional(),
  stem: z.string().optional(),
});

const manifest = z.looseObject({
  dump: z.number(),
  scheme: z.number(),
  stack: stackSummary.partial({ overlays: true }).loose(),
  /** The PPDs came from the stack's own drivers. */
  installedPpds: z.boolean().default(false),
  /** The control's job options. */
  baseOptions: z.record(z.string(), z.string()).default({}),
  ppdGenerator: z.enum(PPD_GENERATORS).optional(),
  /** The filters that the stack had, used or not. */
  installedFilters: z.array(z.string()),
  /** All files of the dump, except the manifest. */
  files: z.array(z.string()),
  cases: z.array(dumpedCase),
});

/** A run's results, with where each case's files are. */
export type Manifest = z.infer<typeof manifest>;
export type DumpedCase = z.infer<typeof dumpedCase>;

/** Undefined for a folder without one, such as a dump by ChromeOS's harness. */
export async function readManifest(folder: string): Promise<Manifest | undefined> {
  const path = join(folder, MANIFEST_FILE);
  const { dump = DUMP_FORMAT } = (await readDataFile(path, z.object({ dump: z.number() }))) ?? {};
  if (dump > DUMP_FORMAT) throw new SetupError(`${path} has format ${dump}, from a newer ppdproof. Upgrade ppdproof.`);
  return readDataFile(path, manifest);
}
