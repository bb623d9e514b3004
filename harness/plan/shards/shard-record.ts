import type { SuiteDecoder } from '../../decode/program/suite-decoder.js';
import { optionText } from '../../model/job-options.js';
import type { ShardRecord } from '../../model/results.js';
import { caseFlags, type RunFlags } from '../../model/run-flags.js';
import type { Baseline } from '../../suite/baseline.js';
import { byBytes } from '../../system/byte-order.js';
import { hashOf, hashOfFile } from '../../system/content-hash.js';
import type { Plan } from '../plan.js';
import type { Settings } from '../settings.js';
import { planHash, type ShardPart } from './part.js';

export interface ShardFacts extends Pick<ShardRecord, 'fingerprints' | 'obsolete' | 'sides'> {
  /** Absent where the cases come from a dump. */
  plan?: Plan;
  /** Absent in a comparison. */
  baseline?: Baseline;
}

/** Records all that `merge` needs to tell whether shards belong to one run. */
export async function shardRecord(
  { all, ...part }: ShardPart,
  given: RunFlags,
  { job, rules, digests, compareDigests, check, controlDumps, suite }: Settings,
  { plan, baseline, ...facts }: ShardFacts,
): Promise<ShardRecord> {
  // The fingerprint covers a stack's own PPDs.
  const ppds = plan?.ppds.areInstalled ? undefined : await plan?.ppds.files(all.map(({ ppd }) => ppd));
  const conditions = {
    documents: await contentsOf(plan?.documents),
    PPDs: await contentsOf(ppds),
    lp_options: optionText(job.baseOptions),
    '--persona': job.persona ? hashOf(JSON.stringify(job.persona)) : 'as the PPD needs',
    ...(job.decoders && { 'decoders.toml': await decodersHash(job.decoders) }),
    ...(job.ppdGenerator && { '--ppd-generator': job.ppdGenerator }),
    '--runtime': given.runtime ?? 'bwrap',
    '--digests': digests !== undefined && compareDigests,
    '--update': rules.update ?? false,
    '--repeat': rules.repeat ?? 'not given',
    '--timeout': job.timeout,
    '--max-output': job.maxOutput,
    '--strict': rules.strict ?? false,
    '--check': check,
    '--last-failed': given.lastFailed ?? false,
    // Shards that update one folder see the rows that earlier shards wrote, so their hashes would differ.
    'stored digests, denylist or known failures': baseline && !rules.update ? baselineHash(baseline) : 'not held',
  };
  return {
    ...part,
    plan: planHash(all),
    total: all.length,
    ...facts,
    denylist: baseline?.denylist.patterns ?? [],
    conditions: Object.fromEntries(Object.entries(conditions).map(([name, value]) => [name, String(value)])),
    options: caseFlags.parse(given),
    controlDumps,
    bundledSuite: suite?.bundled ?? false,
  };
}

async function decodersHash(decoders: readonly SuiteDecoder[]): Promise<string> {
  const entries = decoders.map(async ({ programFile, ...rest }) => [
    rest,
    programFile && (await hashOfFile(programFile)),
  ]);
  return `hash ${hashOf(JSON.stringify(await Promise.all(entries)))}`;
}

function baselineHash({ tables, denylist, knownFailures }: Baseline): string {
  const rows = [...tables].flatMap(([doc, table]) => [...table.values()].map((row) => JSON.stringify([doc, row])));
  return `hash ${hashOf(JSON.stringify([rows.sort(byBytes), denylist.patterns.toSorted(byBytes), knownFailures]))}`;
}

async function contentsOf(files = new Map<string, string>()): Promise<string> {
  const hashes: string[] = [];
  // A PPD that cannot be read fails its own cases, and not the run.
  for (const [name, file] of files) hashes.push(`${name}/${await hashOfFile(file).catch(() => 'unreadable')}`);
  return `hash ${hashOf(hashes.sort(byBytes).join('/'))}`;
}
