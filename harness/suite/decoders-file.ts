import { statSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { z } from 'zod';
import type { SuiteDecoder } from '../decode/program/suite-decoder.js';
import { SetupError } from '../system/setup-error.js';
import { readDataFile } from './data-file.js';
import type { Suite } from './suite.js';

const DECODERS_FILE = 'decoders.toml';

const start = z
  .string()
  .regex(/^[\0-\xff]+$/, 'needs at least one character, and none above \\u00ff, since each stands for a byte')
  .refine((text) => !/^(\x1b%-12345X|@PJL)/.test(text), 'is for the data after the PJL lines; see also `language`');

const entry = z
  .strictObject({
    name: z.string().min(1),
    program: z.string().min(1),
    arguments: z.array(z.string()).default([]),
    language: z.string().regex(/^\S+$/, 'must be one word, as in @PJL ENTER LANGUAGE').optional(),
    starts_with: z.preprocess((value) => (typeof value === 'string' ? [value] : value), z.array(start)).default([]),
    resolution: z.number().positive().optional(),
  })
  .refine(
    (each) => each.language ?? each.starts_with.length > 0,
    'needs language or starts_with, to say which data it is for',
  );

/** Undefined if the suite has none. */
export async function readSuiteDecoders({ folder }: Suite): Promise<SuiteDecoder[] | undefined> {
  const path = join(folder, DECODERS_FILE);
  const file = await readDataFile(path, z.strictObject({ decoder: z.array(entry).min(1).optional() }));
  return file?.decoder?.map(({ starts_with: startsWith, language, ...rest }) => {
    const programFile = isAbsolute(rest.program) ? undefined : resolve(folder, rest.program);
    if (programFile && !statSync(programFile, { throwIfNoEntry: false })?.isFile()) {
      throw new SetupError(
        `${path}: the decoder ${rest.name} has no program ${programFile}. Give a file of the suite, or an absolute path in the stack or an overlay.`,
      );
    }
    return { ...rest, startsWith, language: language?.toUpperCase(), programFile };
  });
}
