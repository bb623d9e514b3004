import { caseTitle, rowName, rowTitle } from '../model/case.js';
import type { CaseResult, RunResults } from '../model/results.js';
import type { NameList } from './name-lists.js';
import { updateBaseline, type Attachments, type RowEdit } from './update-baseline.js';

export const NOT_RECORDED = 'Nothing was recorded, since warnings fail this run.';

/**
 * Writes the digests of a run, and returns its results with the updates. Passed cases get their row; known failures and
 * obsolete rows lose theirs; any other failure leaves its row alone.
 */
export async function recordResults(
  folder: string,
  results: RunResults,
  denylist: NameList,
  attachments?: Attachments,
): Promise<RunResults> {
  const edits = results.cases.flatMap((each): RowEdit[] => {
    if (!isRecordable(each)) return each.status === 'known-failure' ? [rowName(each)] : [];
    return denylist.has(each.ppd) ? [] : [{ ...rowName(each), digest: each.digest, size: each.size }];
  });
  const removals = results.obsolete.map(({ doc, ppd, options }) => ({ doc, ppd, options }));
  const { name, packages, overlays } = results.stack;
  // A path would tie the stored file to one machine.
  const stack = name.slice(name.replace(/\/+$/, '').lastIndexOf('/') + 1);
  const recording = { scheme: results.scheme, stack, overlays: overlays.length > 0, packages };
  const updates = await updateBaseline(folder, [...edits, ...removals], recording, attachments);
  const written = new Set(updates.filter(({ digest }) => digest).map(rowTitle));
  const cases = results.cases.map((each) => (written.has(caseTitle(each)) ? { ...each, recorded: true } : each));
  return { ...results, cases, obsolete: [], updates };
}

/** A known finding leaves the output stable, and the digest still protects the rest of it. */
export function isRecordable({ status, reason }: CaseResult): boolean {
  return status === 'passed' || (status === 'known-failure' && reason === 'check-failed');
}
