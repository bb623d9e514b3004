import type { z } from 'zod';

export interface SchemaProblem {
  /** Leads to the value at fault, or to the key that is missing or unknown. */
  path: PropertyKey[];
  /** The problem in words, as in `failure 2: reason is missing`. */
  text: string;
}

export type Validated<T> = { data: T; problems?: undefined } | { problems: SchemaProblem[] };

const TYPE_NAMES: Record<string, string> = {
  string: 'text in quotes',
  array: 'a list in [ ]',
  boolean: 'true or false',
  number: 'a number',
  int: 'a whole number',
  object: 'a table of keys',
  record: 'a table of keys',
};

/** Parses data with a schema, and words each problem for a person. */
export function validate<T>(schema: z.ZodType<T>, data: unknown): Validated<T> {
  const result = schema.safeParse(data, { error: wording });
  if (result.success) return { data: result.data };
  return {
    problems: result.error.issues.flatMap((issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys.map((key) => problemAt([...issue.path, key], 'is not a known key'))
        : [problemAt(issue.path, issue.message)],
    ),
  };
}

function problemAt(path: PropertyKey[], message: string): SchemaProblem {
  const name = path.map((part) => (typeof part === 'number' ? ` ${part + 1}` : `: ${String(part)}`)).join('');
  const subject = name.replace(/^:? /, '') || 'the content';
  return { path, text: /^(is|must) /.test(message) ? `${subject} ${message}` : `${subject}: ${message}` };
}

/** Undefined keeps the schema's or the library's own message. */
function wording(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'is missing';
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case 'invalid_value':
      return `is ${JSON.stringify(issue.input)}, but must be one of ${issue.values.map(String).join(', ')}`;
    case 'too_small':
      if (issue.origin !== 'number') return issue.minimum === 1 ? 'must not be empty' : undefined;
      return `must be ${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}`;
    default:
      return undefined;
  }
}
