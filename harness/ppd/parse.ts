import { decoderFor, MAX_BYTES, openSource } from './encoding.js';
import type { Problem, Report, Statement } from './model.js';
import { Ppd } from './ppd.js';
import { readStatements } from './statements.js';

export interface IncludedFile {
  /** A canonical name, because it is used to detect cycles. */
  file: string;
  data: Uint8Array | string;
}

export interface ParseOptions {
  file?: string;
  /** Finds the file that `*Include` names in the file `from`. What it throws is reported as a problem. */
  include?: (name: string, from: string) => IncludedFile | undefined;
  /** For the unpacked PPD with all that it includes. */
  maxBytes?: number;
}

const MAX_DEPTH = 8;
const MAX_INCLUDES = 256;
const MAX_PROBLEMS = 1000;

/** Reads a PPD. It never throws: what it cannot read is in `problems`. */
export function parsePpd(input: Uint8Array | string, options: ParseOptions = {}): Ppd {
  const { file = '', include, maxBytes = MAX_BYTES } = options;
  const problems: Problem[] = [];
  const statements: Statement[] = [];
  const left = { bytes: maxBytes, includes: MAX_INCLUDES, error: MAX_PROBLEMS, warning: MAX_PROBLEMS };
  const report: Report = ({ file, line }, severity, message) => {
    if (left[severity]-- > 0) problems.push({ file, line, severity, message });
  };
  let encoding = '';
  let unicode = false;

  function read({ file, data }: IncludedFile, parents: string[]): void {
    const source = openSource(data, left.bytes);
    left.bytes -= source.bytes.length;
    if (parents.length === 0) unicode = source.unicode;
    if (source.encodingError) report({ file, line: 1 }, 'error', source.encodingError);
    for (const statement of readStatements(source, file, report, encoding)) {
      statements.push(statement);
      if (statement.keyword === 'LanguageEncoding') encoding ||= statement.value;
      if (statement.keyword !== 'Include') continue;
      try {
        read(resolve(statement, [...parents, file]), [...parents, file]);
      } catch (error) {
        report(statement, 'error', `cannot include "${statement.value}": ${reasonOf(error)}`);
      }
    }
  }

  function resolve({ value, file }: Statement, parents: string[]): IncludedFile {
    if (parents.length > MAX_DEPTH) throw new Error(`includes are nested more than ${MAX_DEPTH} deep`);
    if (left.includes-- <= 0) throw new Error(`there are more than ${MAX_INCLUDES} includes`);
    const found = include?.(value, file);
    if (!found) throw new Error('it was not found');
    if (parents.includes(found.file)) throw new Error('it includes itself');
    return found;
  }

  try {
    read({ file, data: input }, []);
    if (statements[0]?.keyword !== 'PPD-Adobe') {
      report({ file, line: 1 }, 'error', 'the file does not start with *PPD-Adobe, so it may not be a PPD');
    }
  } catch (error) {
    report({ file, line: 1 }, 'error', `the file cannot be unpacked: ${reasonOf(error)}`);
  }
  return new Ppd(statements, problems, report, decoderFor(encoding, unicode));
}

function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
