import { byBytes } from '../system/byte-order.js';
import { SetupError } from '../system/setup-error.js';

/** Values stand as they do after `lp -o NAME=`, with their quotes and braces. */
export type JobOptions = Record<string, string>;

const OPTION =
  /([^\s=]+)(?:=((?:\\.|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|\{(?:[^{}]|\{[^{}]*\})*\}|[^\s\\'"])*))?(?:\s+|$)/sy;

/** Reads options as `lp -o` does: several to a string, `name` for true, `noname` for false, and the last one wins. */
export function parseJobOptions(texts: readonly string[], place = '-o'): JobOptions {
  const options = new Map<string, [string, string]>();
  for (const text of texts.map((each) => each.trim())) {
    OPTION.lastIndex = 0;
    do {
      const [, name, value] = OPTION.exec(text) ?? [];
      if (name === undefined) {
        throw new SetupError(`${place}: cannot read the options "${text}". Write NAME=VALUE, and close every quote.`);
      }
      const negated = value === undefined && /^no./i.test(name);
      const key = negated ? name.slice(2) : name;
      options.set(key.toLowerCase(), [key, value ?? String(!negated)]);
    } while (OPTION.lastIndex < text.length);
  }
  return Object.fromEntries(options.values());
}

/** `NAME=VALUE` for each, sorted. */
export function optionWords(options: JobOptions): string[] {
  return Object.entries(options)
    .sort(([a], [b]) => byBytes(a, b))
    .map(([name, value]) => `${name}=${value}`);
}

export function optionText(options: JobOptions): string {
  return optionWords(options).join(' ');
}
