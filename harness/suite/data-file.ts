import { parse, TomlError } from 'smol-toml';
import type { z } from 'zod';
import { messageOf, SetupError } from '../system/setup-error.js';
import { readText } from '../system/text-file.js';

/** A TOML or JSON file, held against its schema; undefined if it is not there. */
export async function readDataFile<T>(path: string, schema: z.ZodType<T>): Promise<T | undefined> {
  const text = await readText(path);
  if (text === undefined) return undefined;
  const result = schema.safeParse(parseText(path, text));
  if (result.success) return result.data;
  const problems = result.error.issues.map((issue) => {
    const key =
      issue.code === 'unrecognized_keys' ? issue.keys[0] : issue.path.findLast((part) => typeof part === 'string');
    const line = text.split('\n').findIndex((each) => key && each.replace(/^[\s["]+/, '').startsWith(key)) + 1;
    const where = issue.path.length > 0 ? `${issue.path.join('.')}: ` : '';
    return `${path}${line > 0 && issue.path.length < 2 ? `:${line}` : ''}: ${where}${issue.message}`;
  });
  throw new SetupError(`${problems.join('\n')}\nMend the file; docs/suite.md lists its keys.`);
}

function parseText(path: string, text: string): unknown {
  try {
    return path.endsWith('.json') ? JSON.parse(text) : parse(text);
  } catch (error) {
    const line = error instanceof TomlError ? `:${error.line}` : '';
    throw new SetupError(`${path}${line}: ${messageOf(error).split('\n')[0]}. Mend the file.`);
  }
}
