import type { JobOptions } from '../suite/job-options.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import { caseTitle, type CaseName } from './case.js';

export function planCases(ppds: readonly string[], docs: readonly string[], options: JobOptions): CaseName[] {
  if (ppds.length === 0)
    throw new SetupError('The set holds no PPD, so nothing would be tested. Check --ppds or the control.');
  return ppds.flatMap((ppd) => docs.map((doc) => ({ ppd, doc, options })));
}

export function grepCases(cases: readonly CaseName[], pattern: string | undefined): CaseName[] {
  if (pattern === undefined) return [...cases];
  const expression = compile(pattern);
  const found = cases.filter((each) => expression.test(caseTitle(each)) || expression.test(each.ppd));
  if (found.length > 0) return found;
  throw new SetupError(`--grep ${pattern} matches none of the ${cases.length} cases. See their names with --list.`);
}

function compile(pattern: string): RegExp {
  try {
    return new RegExp(pattern, 'i');
  } catch (error) {
    throw new SetupError(`--grep: ${messageOf(error)}. Put a backslash before characters such as ( [ + to match them.`);
  }
}
