import { resolve } from 'node:path';
import { SCHEME } from '../../digest/digest.js';
import { caseTitle } from '../../model/case.js';
import { optionText } from '../../model/job-options.js';
import type { RunResults } from '../../model/results.js';
import { refuseMixedOptions, resolveSettings } from '../../plan/settings.js';
import { readBaseline, type Baseline } from '../../suite/baseline.js';
import { rowKey } from '../../suite/digest-file.js';
import { NameList } from '../../suite/name-lists.js';
import { changesSinceRecording } from '../../suite/provenance.js';
import { isRecordable, recordResults } from '../../suite/record-results.js';
import { openSuite } from '../../suite/suite.js';
import { refuseInstalledPackage } from '../../system/folders.js';
import { SetupError } from '../../system/setup-error.js';
import type { ShardFile } from './read-shard.js';

/** Where `update` records: by default in the folder of the shards' control. */
export interface MergeTarget {
  digests?: string;
  suite?: string;
}

/** Makes the update that one run with `-u` would have made. */
export async function recordMerged(
  shards: readonly [ShardFile, ...ShardFile[]],
  merged: RunResults,
  target: MergeTarget,
): Promise<RunResults> {
  const [first] = shards;
  if (merged.before) throw new SetupError(`${first.file} is from a comparison, which records nothing. Leave out -u.`);
  if (merged.scheme > SCHEME) {
    throw new SetupError(
      `${first.file} has digest scheme ${merged.scheme}, and this ppdproof has ${SCHEME}. Merge with the one that ran the shards.`,
    );
  }
  const folder = await folderOf(first, target);
  refuseInstalledPackage(folder);
  const baseline = await readBaseline(folder);
  // It refuses digests of a newer scheme.
  changesSinceRecording(baseline.provenance, merged.cases, merged.stack.packages);
  const denylist = new NameList([
    ...baseline.denylist.entries,
    ...shards.flatMap(({ file, shard }) => shard.denylist.map((pattern) => ({ pattern, place: file }))),
  ]);
  for (const shard of shards) refuseUnconfirmed(shard, { ...baseline, denylist });
  const snapshots = new Map(shards.flatMap(({ shard }) => Object.entries(shard.snapshots ?? {})));
  return recordResults(folder, merged, denylist, { snapshots, prune: first.shard.options.strict });
}

// The control's name alone could lead to the digests of another suite or stack, so the shards' flags must agree with it.
async function folderOf({ file, results: { control }, shard }: ShardFile, target: MergeTarget): Promise<string> {
  const { digests, suite } = target;
  if (digests !== undefined && (suite === undefined || control === undefined)) return resolve(digests);
  if (digests === undefined && shard.options.digests !== undefined) {
    throw new SetupError(`${file} ran with --digests ${shard.options.digests}. Give merge --digests too.`);
  }
  if (suite === undefined && control !== undefined) {
    const isSame = shard.options.suite === undefined && openSuite().bundled === shard.bundledSuite;
    if (!isSame) throw new SetupError(`${file} may be from another suite than the one here. Name it with --suite DIR.`);
  }
  const settings = control === undefined ? undefined : await resolveSettings({ control, suite, digests, update: true });
  if (settings?.digests === undefined) throw new SetupError(`${file} ran without a control. Add --digests DIR.`);
  await refuseMixedOptions(settings);
  return settings.digests;
}

/** A digest is confirmed when two captures gave it, or one did and a stored row agreed. */
function refuseUnconfirmed({ file, results, shard }: ShardFile, { tables, denylist }: Baseline): void {
  const { update, repeat = update ? 2 : 1 } = shard.options;
  const doubtful = results.cases.find((each) => {
    if (each.reason === 'digest-mismatch') return true;
    if (!isRecordable(each) || denylist.has(each.ppd)) return false;
    const stored = tables.get(each.doc)?.get(rowKey(each.ppd, optionText(each.options)));
    return each.digest === undefined || (each.digest !== stored?.digest && !each.verified && repeat < 2);
  });
  if (!doubtful) return;
  const [how, step] = update ? [`with --repeat ${repeat}`, 'without --repeat'] : ['without -u', 'with -u'];
  throw new SetupError(
    `${file} ran ${how}, so no second capture confirms a new digest for ${caseTitle(doubtful)}. Run the shards again ${step}.`,
  );
}
