import type { DecodedCache } from '../cache/decoded-cache.js';
import type { Outcome } from '../explain/side.js';
import type { CaseName } from '../model/case.js';
import { FAILING_VERDICTS, type Change } from '../model/change.js';
import { hashOf } from '../system/content-hash.js';
import type { Side } from './side.js';

/** The cache's place for what changed in one case. */
export interface KeptChange {
  get(before: Outcome, after: Outcome): Change | undefined;
  /** Keeps only a harmless change whose stage was found: any other may rest on a filter that failed by chance. */
  put(before: Outcome, after: Outcome, change: Change): Promise<void>;
}

/** Call this before the case is printed. Undefined unless both sides are stacks that cannot change. */
export async function keptChange(
  name: CaseName,
  sides: readonly Side[],
  openCache: () => Promise<DecodedCache>,
): Promise<KeptChange | undefined> {
  const keyOfCase = async () => {
    const keys = await Promise.all(sides.map(async (side) => side.keyOf?.(name)));
    return keys.includes(undefined) ? undefined : keys.join();
  };
  const key = await keyOfCase();
  if (!key) return undefined;
  const cache = await openCache();
  const keyOf = (before: Outcome, after: Outcome) => hashOf(key, before.digest ?? '', after.digest ?? '');
  return {
    get: (before, after) => cache.change(keyOf(before, after)),
    async put(before, after, change) {
      if (!before.digest || !after.digest || !change.stage || FAILING_VERDICTS.includes(change.verdict)) return;
      // The PPD or the document may have been saved again meanwhile.
      if (key === (await keyOfCase())) cache.keepChange(keyOf(before, after), change);
    },
  };
}
