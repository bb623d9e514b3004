import { byBytes } from '../system/byte-order.js';
import { SetupError } from '../system/setup-error.js';

/** Values are written as after `lp -o NAME=`, with their quotes and braces. */
export type JobOptions = Record<string, string>;

/** Reads options as `cupsParseOptions` does: several to a string, `name` for true, `noname` for false; the last wins. */
export function parseJobOptions(texts: readonly string[], place = '-o'): JobOptions {
  const options = new Map<string, [string, string]>();
  for (const text of texts) {
    let rest = text.replace(/^\{(.*)\}$/s, '$1');
    do {
      const [head, name, equals] = /^[ \t-\r]*([^ \t-\r=]+)[ \t-\r]*(=?)/.exec(rest) ?? [];
      // CUPS would drop the rest of the string silently.
      if (!head || !name) throw new SetupError(`${place}: an option in "${text}" has no name. Write NAME=VALUE.`);
      rest = rest.slice(head.length);
      const written = equals ? rest.slice(0, scanValue(rest).length) : '';
      rest = rest.slice(written.length);
      const negated = !equals && /^no./i.test(name);
      const key = negated ? name.slice(2) : name;
      options.set(key.toLowerCase(), [key, equals ? written : String(!negated)]);
    } while (/[^ \t-\r]/.test(rest));
  }
  return Object.fromEntries(options.values());
}

/** The value that CUPS gets from what was written: without its quotes and backslashes, but with its braces. */
export function optionValue(written: string): string {
  return scanValue(written).value;
}

/** A quote or a brace counts only at the start of a value, after a comma there, or after another such part. */
function scanValue(text: string): { length: number; value: string } {
  let [at, value] = [0, ''];
  const copyUntil = (isEnd: (character: string) => boolean) => {
    for (; at < text.length && !isEnd(text.charAt(at)); at++) {
      if (text[at] === '\\' && at + 1 < text.length) at++;
      value += text.charAt(at);
    }
  };
  const isSpace = (character: string) => /[ \t-\r]/.test(character);
  while (at < text.length && !isSpace(text.charAt(at))) {
    const first = text.charAt(at);
    if (first === ',') value += text.charAt(at++);
    else if (first === "'" || first === '"') {
      at++;
      copyUntil((character) => character === first);
      at++;
    } else if (first === '{') {
      let depth = 0;
      copyUntil((character) => (depth += Number(character === '{') - Number(character === '}')) === 0);
      value += text.charAt(at++);
    } else copyUntil(isSpace);
  }
  return { length: Math.min(at, text.length), value };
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
