import { SCHEME } from '../pdl/digest.js';
import { describePackageChanges } from '../stack/packages.js';
import type { Stack } from '../stack/stack.js';
import type { Baseline } from './baseline.js';
import { optionText } from '../model/job-options.js';
import type { NameList } from './name-lists.js';
import { recordingOf } from './provenance.js';
import { controlNames } from './suite.js';
import { updateBaseline, type RowChange, type RowEdit } from './update-baseline.js';
import { SetupError } from '../system/setup-error.js';
import type { CaseName } from '../model/case.js';
import type { CaseResult, RunResults } from '../model/results.js';
import { siblingSettings, type Settings } from '../plan/settings.js';

export const NOT_RECORDED = 'Nothing was recorded, since warnings fail this run.';

/** How this stack differs from those that the cases' digests were recorded on. */
export function changesSinceRecording(
  baseline: Baseline,
  cases: readonly CaseName[],
  stack: Pick<Stack, 'packages'>,
): string[] {
  const { provenance } = baseline;
  if (!provenance) return [];
  const recordings = new Set([...new Set(cases.map(({ ppd }) => ppd))].map((ppd) => recordingOf(provenance, ppd)));
  for (const { scheme } of recordings) {
    if (scheme <= SCHEME) continue;
    throw new SetupError(
      `The digests were recorded with scheme ${scheme}, and this ppdproof has scheme ${SCHEME}. Upgrade ppdproof.`,
    );
  }
  return [...new Set([...recordings].flatMap(({ packages }) => describePackageChanges(packages, stack.packages)))];
}

/** A row does not say which `lp_options` it was printed with, so controls that differ in them would overwrite each other's. */
export async function refuseMixedOptions(settings: Settings): Promise<void> {
  // A set without a control file is one that nobody has asked for.
  const written = settings.suite ? controlNames(settings.suite.folder) : [];
  const other = (await siblingSettings(settings)).find(
    ({ control = '', baseOptions }) =>
      written.includes(control) && optionText(baseOptions) !== optionText(settings.baseOptions),
  );
  if (!other) return;
  throw new SetupError(
    `The controls ${settings.control} and ${other.control} have different lp_options and share ${settings.digests}. Give each its own path_digests.`,
  );
}

/** Passed cases get their row, and known failures and obsolete rows lose theirs. Any other failure leaves its row alone. */
export function recordResults(folder: string, results: RunResults, denylist: NameList): Promise<RowChange[]> {
  const edits = results.cases.flatMap(({ ppd, doc, options, status, reason, digest, size }): RowEdit[] => {
    const row = { doc, ppd, options: optionText(options) };
    if (status === 'known-failure' && !isSound({ status, reason })) return [row];
    return isSound({ status, reason }) && !denylist.has(ppd) ? [{ ...row, digest, size }] : [];
  });
  const removals = results.obsolete.map(({ doc, ppd, options }) => ({ doc, ppd, options }));
  const { name, packages } = results.stack;
  // A path would tie the stored file to one machine.
  const stack = name.slice(name.replace(/\/+$/, '').lastIndexOf('/') + 1);
  return updateBaseline(folder, [...edits, ...removals], { scheme: results.scheme, stack, packages });
}

/** Whether its digest is one to record. A known finding leaves the output stable, and the digest guards the rest of it. */
export function isSound({ status, reason }: Pick<CaseResult, 'status' | 'reason'>): boolean {
  return status === 'passed' || (status === 'known-failure' && reason === 'check-failed');
}

/** Marks the cases whose digest an update has just written. */
export function markRecorded(cases: readonly CaseResult[], updates: readonly RowChange[]): CaseResult[] {
  const written = new Set(
    updates.filter(({ digest }) => digest).map(({ ppd, doc, options }) => [ppd, doc, options].join('\0')),
  );
  const isWritten = ({ ppd, doc, options }: CaseName) => written.has([ppd, doc, optionText(options)].join('\0'));
  return cases.map((each) => (isWritten(each) ? { ...each, recorded: true } : each));
}
