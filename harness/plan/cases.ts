import { caseTitle, type CaseName } from '../model/case.js';
import type { JobOptions } from '../model/job-options.js';
import type { RunFlags } from '../model/run-flags.js';
import type { OptionCase } from '../suite/control.js';
import { byBytes } from '../system/byte-order.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import { didYouMean } from '../system/text/suggest.js';

/** Each PPD on each document, with `options` alone and with each of the `variants`. `options` override a variant. */
export function planCases(
  ppds: readonly string[],
  docs: readonly string[],
  options: JobOptions,
  variants: readonly OptionCase[] = [],
): CaseName[] {
  if (ppds.length === 0)
    throw new SetupError('The set holds no PPD, so nothing would be tested. Check --ppds or the control.');
  return ppds.flatMap((ppd) =>
    docs.flatMap((doc) =>
      [{ options: {} }, ...variants.filter((variant) => (variant.doc ?? doc) === doc)].map((variant) => ({
        ppd,
        doc,
        options: { ...variant.options, ...options },
      })),
    ),
  );
}

/** An option case for a mistyped document would never be printed. */
export function requireVariantDocuments(variants: readonly OptionCase[], docs: readonly string[]): void {
  for (const { doc } of variants) {
    if (doc === undefined || docs.includes(doc)) continue;
    const step = didYouMean(doc, docs) || ' Check path_docs and doc_types.';
    throw new SetupError(`The control's option_cases name ${doc}, which is not one of its documents.${step}`);
  }
}

/** Each case once, and those of one PPD together. */
export function inOrder(cases: readonly CaseName[]): CaseName[] {
  return [...new Map(cases.map((each) => [caseTitle(each), each])).values()].sort((a, b) => byBytes(a.ppd, b.ppd));
}

export function grepCases(
  cases: readonly CaseName[],
  { grep: pattern, passWithNoCases }: Pick<RunFlags, 'grep' | 'passWithNoCases'>,
): CaseName[] {
  if (pattern === undefined) return [...cases];
  const expression = compile(pattern);
  const found = cases.filter((each) => expression.test(caseTitle(each)) || expression.test(each.ppd));
  if (found.length > 0 || passWithNoCases) return found;
  throw new SetupError(`--grep ${pattern} matches none of the ${cases.length} cases. See their names with --list.`);
}

function compile(pattern: string): RegExp {
  try {
    return new RegExp(pattern, 'i');
  } catch (error) {
    throw new SetupError(`--grep: ${messageOf(error)}. Put a backslash before characters such as ( [ + to match them.`);
  }
}
