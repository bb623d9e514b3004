import type { Finding, Unjudged } from './finding.js';
import type { Packages } from '../stack/packages.js';
import type { RowChange } from '../suite/update-baseline.js';
import type { CaseName, CaseState, Reason } from './case.js';
import type { Change } from './change.js';
import type { ShardRecord } from '../plan/shards/shard-record.js';
import type { Warning } from './warning.js';

export type Status = 'passed' | 'failed' | 'known-failure' | 'skipped';

export interface CaseResult extends CaseName {
  status: Status;
  reason?: Reason;
  /** The cause, for a person. */
  message?: string;
  digest?: string;
  size?: number;
  /** The stored digest, where it differs. */
  expected?: string;
  /** It was held against a stored digest. */
  verified: boolean;
  /** `-u` wrote its digest. */
  recorded?: boolean;
  cached: boolean;
  filters: string[];
  /** The job's `STATE:` and `PAGE:` messages. */
  states?: string[];
  pages?: string[];
  seconds?: number;
  /** Seconds that each filter worked or slept, with all that it started; absent for a case from the cache. */
  filterSeconds?: Record<string, number>;
  /** In a comparison. */
  filterSecondsBefore?: Record<string, number>;
  /** With `--check`: what is wrong with the content, and what could not be judged. */
  findings?: Finding[];
  unjudged?: Unjudged[];
  /** In a comparison. */
  change?: Change;
}

export interface ObsoleteRow {
  doc: string;
  ppd: string;
  options: string;
  why: string;
}

/** What `--json` writes. */
export interface RunResults {
  version: 1;
  stack: { name: string; packages: Packages; overlays: string[] };
  /** In a comparison, where `stack` is the side after. */
  before?: RunResults['stack'];
  control?: string;
  /** The folder that was dumped into. */
  outputs?: string;
  /** The version of the pinning and masks behind the digests. */
  scheme: number;
  /** The name of the stack that the stored digests were recorded on. */
  recordedOn?: string;
  /** How the stack differs from the one that the stored digests were recorded on. */
  packageChanges: string[];
  cases: CaseResult[];
  /** With `--strict`: stored rows that no case stands behind. They fail the run. */
  obsolete: ObsoleteRow[];
  /** With `-u`. */
  updates?: RowChange[];
  /** Ways in which the run tests less than it seems to. Absent only in the results of older versions. */
  warnings?: Warning[];
  /** Any warning fails the run. */
  failOnWarnings?: boolean;
  interrupted: boolean;
  seconds: number;
  /** With `--shard`. */
  shard?: ShardRecord;
}

export type RunEvent =
  | { type: 'note'; text: string }
  | { type: 'begin'; cases: readonly CaseName[]; stack: string; jobs: number; update?: boolean }
  | { type: 'state'; case: CaseName; state: CaseState }
  | { type: 'result'; result: CaseResult };

export function hasFailed(results: RunResults): boolean {
  const { cases, obsolete } = results;
  return obsolete.length > 0 || failsOnWarnings(results) || cases.some(({ status }) => status === 'failed');
}

export function failsOnWarnings({ warnings = [], failOnWarnings = false }: RunResults): boolean {
  return failOnWarnings && warnings.length > 0;
}
