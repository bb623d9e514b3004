import { z } from 'zod';
import { PERSONAS, type Persona } from '../../fake-printer/index.js';
import { readPpdBytes } from '../corpus/read-ppd-file.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import { readText } from '../system/text-file.js';

export type { Persona };

/** The first row whose line a PPD has gives its persona. */
const RULES: { line: RegExp; persona: string; why: string }[] = [
  {
    line: /^\*cupsFilter2?:.*[\s/]c2espC?\s*"/m,
    persona: 'kodak',
    why: "Kodak's filters wait for a reply to each of their hundreds of commands",
  },
];

/** The printer that a PPD is tested against; undefined for the silent one. */
export function personaFor(ppdFile: string, chosen?: Persona): Persona | undefined {
  if (chosen) return chosen;
  let text: string;
  try {
    text = readPpdBytes(ppdFile).toString('latin1');
  } catch {
    // Printing with it fails its case, and says why.
    return undefined;
  }
  return builtIn(RULES.find(({ line }) => line.test(text))?.persona);
}

/** A built-in persona, or the one in a JSON file. */
export async function readPersona(nameOrFile: string): Promise<Persona> {
  const known = builtIn(nameOrFile);
  if (known) return known;
  const text = await readText(nameOrFile);
  if (text === undefined) {
    const names = PERSONAS.map(({ name }) => name).join(', ');
    throw new SetupError(`There is no persona or file "${nameOrFile}". Give a JSON file, or one of: ${names}.`);
  }
  const result = PERSONA.safeParse(parseJson(nameOrFile, text));
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message }) =>
    [nameOrFile, path.join('.'), message].filter(Boolean).join(': '),
  );
  throw new SetupError(`${problems.join('\n')}\nMend the file; docs/fake-printer.md lists its keys.`);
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

function builtIn(wanted: string | undefined): Persona | undefined {
  return PERSONAS.find(({ name }) => name === wanted);
}

function isQuery(source: string): boolean {
  try {
    return !new RegExp(source).test('');
  } catch {
    return false;
  }
}

function parseJson(file: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new SetupError(`${file}: ${messageOf(error)}. Mend the file; a persona is written in JSON.`);
  }
}
