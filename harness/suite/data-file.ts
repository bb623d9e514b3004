import { parse, TomlError } from 'smol-toml';
import type { z } from 'zod';
import { validate } from '../system/schema-errors.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import { readText } from '../system/text/text-file.js';

/** Reads a TOML or JSON file and validates it; undefined if it is not there. */
export async function readDataFile<T>(path: string, schema: z.ZodType<T>): Promise<T | undefined> {
  const text = await readText(path);
  if (text === undefined) return undefined;
  const result = validate(schema, parseText(path, text));
  if (!result.problems) return result.data;
  const problems = result.problems.map((problem) => `${placeOf(path, text, problem.path)}: ${problem.text}`);
  throw new SetupError(`${problems.join('\n')}\nFix the file; docs/suite.md lists its keys.`);
}

/** `file:line` of a key, or of the table that lacks it. The parsers keep no positions, so this searches the text. */
export function placeOf(file: string, text: string, keys: readonly PropertyKey[]): string {
  const lines = text.split('\n');
  const [top, index, inner] = keys;
  const starts = (line: string, key: PropertyKey | undefined) => /^[\s["']*([\w-]+)/.exec(line)?.[1] === key;
  const headers = lines.flatMap((line, at) => (/^\s*\[\[/.test(line) && starts(line, top) ? [at] : []));
  const header = typeof index === 'number' ? headers[index] : undefined;
  const end = headers.find((at) => header !== undefined && at > header) ?? lines.length;
  const key = header === undefined ? top : inner;
  const found = lines.findIndex(
    (line, at) => key !== undefined && at > (header ?? -1) && at < end && starts(line, key),
  );
  const line = found >= 0 ? found : header;
  return line === undefined ? file : `${file}:${line + 1}`;
}

function parseText(path: string, text: string): unknown {
  try {
    return path.endsWith('.json') ? JSON.parse(text) : parse(text);
  } catch (error) {
    const line = error instanceof TomlError ? `:${error.line}` : '';
    throw new SetupError(`${path}${line}: ${messageOf(error).split('\n')[0]}. Fix the file.`);
  }
}
