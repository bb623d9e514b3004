import type { Baseline } from '../../suite/baseline.js';
import { optionText } from '../../model/job-options.js';
import { byBytes } from '../../system/byte-order.js';
import { hashOf, hashOfFile } from '../../system/content-hash.js';
import type { ObsoleteRow } from '../../model/results.js';
import { resolveSettings, type RunOptions, type Settings } from '../settings.js';
import type { Part } from './part.js';

/** Those that a rerun command is made of. `queue` must stay out: its address may hold a password. */
const KEPT_OPTIONS = [
  'control',
  'suite',
  'ppds',
  'docs',
  'digests',
  'update',
  'options',
  'sweep',
  'check',
  'persona',
  'stack',
  'overlays',
  'runtime',
  'timeout',
  'maxOutput',
  'repeat',
  'strict',
  'lastFailed',
] as const;

/** What a shard's results hold for `merge`. */
export interface ShardRecord extends Part {
  /** Of the stack; in a comparison, of the sides before and after. */
  fingerprints: string[];
  /** What else shapes a verdict, under a name for a person and free of paths. Shards must agree in all of it. */
  conditions: Record<string, string>;
  /** As they were given. */
  options: Pick<RunOptions, (typeof KEPT_OPTIONS)[number]>;
  /** As they were named, in a comparison. */
  sides?: string[];
  controlDumps: boolean;
  bundledSuite: boolean;
  /** The PPDs whose captures did not have to agree. */
  denylist: string[];
  /** As found before `-u` removed them. */
  obsolete: ObsoleteRow[];
  /** The positions of the overlays that none of its cases used. */
  unusedOverlays?: number[];
}

export interface ShardFacts extends Pick<ShardRecord, 'fingerprints' | 'denylist' | 'obsolete'> {
  /** Absent where they come from a dump. */
  inputs?: Inputs;
  /** Absent in a comparison. */
  baseline?: Baseline;
}

/** Files by name. A stack's own PPDs may be left out, as its fingerprint covers them. */
export type Inputs = Record<'documents' | 'ppds', Map<string, string>>;

export async function shardRecord(
  part: Part,
  given: RunOptions,
  settings: Settings,
  { inputs, baseline, ...facts }: ShardFacts,
): Promise<ShardRecord> {
  const conditions = {
    documents: await contentsOf(inputs?.documents),
    PPDs: await contentsOf(inputs?.ppds),
    lp_options: optionText(settings.baseOptions),
    '--persona': settings.persona ? hashOf(JSON.stringify(settings.persona)) : 'as the PPD needs',
    '--runtime': settings.runtime ?? 'bwrap',
    '--digests': settings.digests !== undefined && settings.compareDigests,
    '--update': settings.update ?? false,
    '--repeat': settings.repeat ?? 'not given',
    '--timeout': settings.timeout,
    '--max-output': settings.maxOutput,
    '--strict': settings.strict ?? false,
    '--check': settings.check ?? false,
    '--last-failed': settings.lastFailed ?? false,
    // Shards that update one folder each find the rows of those before them.
    'stored digests, denylist or known failures': baseline && !settings.update ? baselineHash(baseline) : 'not held',
  };
  return {
    ...part,
    ...facts,
    conditions: Object.fromEntries(Object.entries(conditions).map(([name, value]) => [name, String(value)])),
    options: Object.fromEntries(KEPT_OPTIONS.map((name) => [name, given[name]])),
    sides: settings.comparing,
    controlDumps: (await resolveSettings({ ...given, outputs: undefined })).outputs !== undefined,
    bundledSuite: settings.suite?.bundled ?? false,
  };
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
