import { caseTitle, type CaseName } from '../../model/case.js';
import type { ShardRecord } from '../../model/results.js';
import { hashOf } from '../../system/content-hash.js';
import { onlyLastFailed } from '../last-failed.js';
import type { Settings } from '../settings.js';
import { assignShards } from './assign.js';

/** The positions of a shard's cases among those of all shards. */
export interface ShardPart extends Pick<ShardRecord, 'index' | 'count' | 'positions'> {
  all: CaseName[];
}

/** Applies `--shard`, and then `--last-failed`, which differs between machines. */
export async function takePart(
  all: CaseName[],
  { shard, lastFailed, historyKey }: Settings['filter'],
): Promise<{ cases: CaseName[]; part?: ShardPart }> {
  const shards = shard && assignShards(all, shard.count);
  const own = shards ? all.filter((_, position) => shards[position] === shard.index) : all;
  const cases = lastFailed ? await onlyLastFailed(own, historyKey) : own;
  const taken = new Set(cases);
  const positions = all.flatMap((each, position) => (taken.has(each) ? [position] : []));
  return { cases, part: shard && { ...shard, all, positions } };
}

export function planHash(cases: readonly CaseName[]): string {
  return hashOf(JSON.stringify(cases.map(caseTitle)));
}
