import type { Ppd, Problem } from '../../ppd/index.js';
import { SetupError } from '../../system/setup-error.js';
import { printable } from '../../system/text/printable.js';

export function problemText({ file, line, severity, message }: Problem): string {
  return printable(`${file}:${line}: ${severity}: ${message}`);
}

/** Prints the parse errors to stderr, and throws for a file that is no PPD at all. */
export function reportParseErrors(ppd: Ppd, file: string): void {
  if (!ppd.find('PPD-Adobe') && ppd.options.length === 0) {
    throw new SetupError(`${file} is no PPD: it has no *PPD-Adobe line and no options. Name a PPD, plain or gzipped.`);
  }
  for (const problem of ppd.problems) if (problem.severity === 'error') console.error(problemText(problem));
}
