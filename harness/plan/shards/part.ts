import { hashOf } from '../../system/content-hash.js';
import { caseTitle, type CaseName } from '../../model/case.js';
import { onlyLastFailed } from '../last-failed.js';
import type { Settings } from '../settings.js';
import { assignShards } from './assign.js';
import { parseShard, type Shard } from './shard.js';

/** Where a shard's cases stand in the whole plan. */
export interface Part extends Shard {
  /** The `planHash` and the number of the cases of all shards. */
  plan: string;
  total: number;
  /** For each case, from 0. */
  positions: number[];
}

/** What `--shard` and `--last-failed` leave of a plan. The latter comes second, as it differs between machines. */
export async function takePart(plan: CaseName[], settings: Settings): Promise<{ cases: CaseName[]; part?: Part }> {
  const narrowed = async (cases: CaseName[]) => (settings.lastFailed ? onlyLastFailed(cases, settings) : cases);
  if (settings.shard === undefined) return { cases: await narrowed(plan) };
  const shard = parseShard(settings.shard);
  const shards = assignShards(plan, shard.count);
  const cases = await narrowed(plan.filter((_, position) => shards[position] === shard.index));
  const taken = new Set(cases);
  const positions = plan.flatMap((each, position) => (taken.has(each) ? [position] : []));
  return { cases, part: { ...shard, plan: planHash(plan), total: plan.length, positions } };
}

export function planHash(cases: readonly CaseName[]): string {
  return hashOf(JSON.stringify(cases.map(caseTitle)));
}
