import { schemeOfDigest, type DigestScheme } from '../digest/digest.js';
import type { CaseName } from '../model/case.js';
import type { Expectation } from '../model/expectation.js';
import { optionText } from '../model/job-options.js';
import type { Baseline } from '../suite/baseline.js';
import { rowKey } from '../suite/digest-file.js';
import { concerns } from '../suite/known-failures.js';
import type { Suite } from '../suite/suite.js';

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

/** A stored digest keeps its scheme. A new one uses ChromeOS's only where that harness may have to read it. */
export function hashAlgorithmChooser({ tables }: Baseline, suite?: Suite): (expected: Expectation) => DigestScheme {
  const schemes = new Set(
    [...tables.values()].flatMap((table) => [...table.values()].map(({ digest }) => schemeOfDigest(digest))),
  );
  const isChromeos = schemes.size === 0 ? suite?.layout === 'chromeos' : !schemes.has('xxh64');
  return ({ stored }) => (stored ? schemeOfDigest(stored.digest) : isChromeos ? 'chromeos' : 'xxh64');
}
