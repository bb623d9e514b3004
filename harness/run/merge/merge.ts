import { caseTitle, rowTitle, type StoredName } from '../../model/case.js';
import { SetupError } from '../../system/setup-error.js';
import { failsOnWarnings, type CaseResult, type RowChange, type RunResults } from '../../model/results.js';
import { unusedOverlayWarnings } from '../../judge/overlay-warnings.js';
import type { Warning } from '../../model/warning.js';
import { recordMerged, type MergeTarget } from './merge-update.js';
import { planHash } from '../../plan/shards/part.js';
import { readShard, type ShardFile } from './read-shard.js';
import { validateShards } from './validate-shards.js';

/** The arguments and flags of `ppdproof merge`. */
export interface MergeOptions extends MergeTarget {
  /** What each shard's `--json` wrote, in any order. */
  files: string[];
  update?: boolean;
  /** Any warning fails the run; by default as the shards ran. */
  failOnWarnings?: boolean;
}

type Shards = [ShardFile, ...ShardFile[]];

/** The results of the whole run. It throws unless the files are all the shards of one run. */
export async function merge(options: MergeOptions): Promise<RunResults> {
  return mergeShards(await readShards(options.files), options);
}

export async function readShards(files: readonly string[]): Promise<Shards> {
  const shards: ShardFile[] = [];
  for (const file of files) shards.push(await readShard(file));
  return validateShards(shards);
}

export async function mergeShards(shards: Shards, options: Omit<MergeOptions, 'files'>): Promise<RunResults> {
  if (!options.update && (options.digests ?? options.suite) !== undefined) {
    throw new SetupError('The shards have been judged: --digests and --suite only say where -u records. Add -u.');
  }
  const all = shards.map(({ results }) => results);
  const cases = casesInOrder(shards);
  const merged: RunResults = {
    ...shards[0].results,
    shard: undefined,
    outputs: undefined,
    packageChanges: [...new Set(all.flatMap(({ packageChanges }) => packageChanges))],
    recordedWithoutOverlays: all.reduce(
      (so, each) => so && each.recordedWithoutOverlays,
      all[0]?.recordedWithoutOverlays,
    ),
    cases,
    obsolete: eachRowOnce(all.flatMap(({ obsolete }) => obsolete)),
    updates: shards[0].results.updates && updatesInOrder(all, cases),
    warnings: mergedWarnings(shards),
    failOnWarnings: options.failOnWarnings ?? all.find(({ failOnWarnings }) => failOnWarnings)?.failOnWarnings,
    seconds: Math.max(...all.map(({ seconds }) => seconds)),
  };
  if (!options.update || failsOnWarnings(merged)) return merged;
  const obsolete = eachRowOnce(shards.flatMap(({ shard }) => shard.obsolete));
  return recordMerged(shards, { ...merged, obsolete }, options);
}

function mergedWarnings(shards: Shards): Warning[] {
  const all = shards.flatMap(({ results }) => results.warnings ?? []);
  const unique = [...new Map(all.map((warning) => [warning.message, warning])).values()];
  const unused = shards[0].results.stack.overlays.filter((_, index) =>
    shards.every(({ shard }) => shard.unusedOverlays?.includes(index)),
  );
  const unusedBefore = (shards[0].results.before?.overlays ?? []).filter((_, index) =>
    shards.every(({ shard }) => shard.unusedBeforeOverlays?.includes(index)),
  );
  return [...unusedOverlayWarnings(unusedBefore, unique, true), ...unusedOverlayWarnings(unused, unique), ...unique];
}

function casesInOrder(shards: Shards): CaseResult[] {
  const cases = shards
    .flatMap(({ results, shard }) => results.cases.map((each, at) => ({ each, position: shard.positions[at] ?? 0 })))
    .sort((a, b) => a.position - b.position)
    .map(({ each }) => each);
  const { plan, options } = shards[0].shard;
  if (options.lastFailed || planHash(cases) === plan) return cases;
  throw new SetupError(
    `The cases in ${shards.map(({ file }) => file).join(', ')} do not add up to their plan. Run every shard again with one ppdproof, and leave the files as they are.`,
  );
}

/** As one run lists them: by case, and then the obsolete rows. */
function updatesInOrder(all: readonly RunResults[], cases: readonly CaseResult[]): RowChange[] {
  const positions = new Map(cases.map((each, at) => [caseTitle(each), at]));
  const positionOf = (row: RowChange) => positions.get(rowTitle(row)) ?? cases.length;
  return eachRowOnce(all.flatMap(({ updates = [] }) => updates)).sort((a, b) => positionOf(a) - positionOf(b));
}

function eachRowOnce<T extends StoredName>(rows: readonly T[]): T[] {
  return [...new Map(rows.map((row) => [rowTitle(row), row])).values()];
}
