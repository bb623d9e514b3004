import { z } from 'zod';
import { PERSONAS, type Persona } from '../../fake-printer/index.js';
import { orUndefined } from '../system/or-undefined.js';
import { validate } from '../system/schema-errors.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import { readText } from '../system/text/text-file.js';

/** A built-in persona, or the one in a JSON file. */
export async function readPersona(nameOrFile: string): Promise<Persona> {
  const known = PERSONAS.find(({ name }) => name === nameOrFile);
  if (known) return known;
  const text = await readText(nameOrFile);
  if (text === undefined) {
    const names = PERSONAS.map(({ name }) => name).join(', ');
    throw new SetupError(`There is no persona or file "${nameOrFile}". Give a JSON file, or one of: ${names}.`);
  }
  const result = validate(PERSONA, parseJson(nameOrFile, text));
  if (!result.problems) return result.data;
  const problems = result.problems.map((problem) => `${nameOrFile}: ${problem.text}`);
  throw new SetupError(`${problems.join('\n')}\nFix the file; docs/fake-printer.md lists its keys.`);
}

const BYTES = z.string().regex(/^[\0-\xff]*$/, 'each character stands for a byte, so none may be above \\u00ff');
const SPEEDUP = z.number().min(1).max(100).optional();

const PERSONA = z
  .strictObject({
    name: BYTES.min(1),
    why: z.string().optional(),
    replies: z
      .array(
        z.strictObject({
          when: BYTES.refine(isQuery, 'expected a regular expression that matches at least one byte'),
          send: BYTES,
          skip: z
            .string()
            .regex(/^(\d+|\$[1-9])$/, 'expected digits, or a group such as $1')
            .optional(),
          why: z.string().optional(),
        }),
      )
      .optional(),
    pjl: z.boolean().optional(),
    status: z
      .strictObject({
        state: z.enum(['idle', 'busy', 'faulted']),
        message: BYTES.optional(),
        code: z.int().nonnegative().optional(),
      })
      .optional(),
    bytesPerSecond: z.int().positive().optional(),
    clockSpeedup: SPEEDUP,
    haste: SPEEDUP,
    dropAfterBytes: z.int().nonnegative().optional(),
  })
  .refine(({ status, pjl }) => !status || pjl, { path: ['status'], error: 'it shows only with "pjl": true' });

function isQuery(source: string): boolean {
  return orUndefined(() => new RegExp(source))?.test('') === false;
}

function parseJson(file: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new SetupError(`${file}: ${messageOf(error)}. Fix the file; a persona is written in JSON.`);
  }
}
