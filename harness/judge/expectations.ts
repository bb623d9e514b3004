import { schemeOfDigest, type DigestScheme } from '../pdl/digest.js';
import { emptyBaseline, readBaseline, type Baseline } from '../suite/baseline.js';
import { rowKey, type DigestRow } from '../suite/digest-file.js';
import { optionText } from '../model/job-options.js';
import { concerns, type KnownFailure } from '../suite/known-failures.js';
import type { CaseName, Failure } from '../model/case.js';
import type { Settings } from '../plan/settings.js';

/** What the baseline says of one case. */
export interface Expectation {
  stored?: DigestRow;
  denylisted: boolean;
  knownFailures: KnownFailure[];
  intermittentFailures: KnownFailure[];
}

export async function baselineFor({ digests, suite, compareDigests }: Settings): Promise<Baseline> {
  if (digests === undefined) return emptyBaseline();
  const baseline = await readBaseline(digests, suite?.layout === 'chromeos' ? suite.folder : undefined);
  return compareDigests ? baseline : { ...baseline, tables: new Map(), provenance: undefined };
}

export function expectationOf({ ppd, doc, options }: CaseName, baseline: Baseline): Expectation {
  const denylisted = baseline.denylist.has(ppd);
  const known = baseline.knownFailures.filter((each) => concerns(each, ppd, doc, optionText(options)));
  return {
    stored: denylisted ? undefined : baseline.tables.get(doc)?.get(rowKey(ppd, optionText(options))),
    denylisted,
    knownFailures: known.filter(({ intermittent }) => !intermittent),
    intermittentFailures: known.filter(({ intermittent }) => intermittent),
  };
}

export function intermittentCause(failure: Failure, { intermittentFailures }: Expectation): string | undefined {
  return intermittentFailures.find(
    ({ reason, message = '' }) => failure.reason === reason && failure.message.includes(message),
  )?.cause;
}

/** For a driver that hides its crash, and leaves only the start of a job. */
export function intermittentCutCause(size: number, { intermittentFailures }: Expectation): string | undefined {
  return intermittentFailures.find(({ reason, smaller_than = 0 }) => reason === 'empty-output' && size < smaller_than)
    ?.cause;
}

/** A stored digest keeps its scheme. A new one is ChromeOS's only where that harness may have to read it. */
export function digestSchemeOf({ tables }: Baseline, { suite }: Settings): (expected: Expectation) => DigestScheme {
  const schemes = new Set(
    [...tables.values()].flatMap((table) => [...table.values()].map(({ digest }) => schemeOfDigest(digest))),
  );
  const isTheirs = schemes.size === 0 ? suite?.layout === 'chromeos' : !schemes.has('xxh64');
  return ({ stored }) => (stored ? schemeOfDigest(stored.digest) : isTheirs ? 'chromeos' : 'xxh64');
}
