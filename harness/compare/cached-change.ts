import type { DecodedCache } from '../cache/decoded-cache.js';
import type { Outcome } from '../explain/side.js';
import { FAILING_VERDICTS, type Change } from '../model/change.js';
import type { SideSource } from './side.js';

/** Reads and stores the verdict of one case. Undefined unless both sides are stacks that cannot change. */
export async function cachedChange(sources: (SideSource | undefined)[], openCache: () => Promise<DecodedCache>) {
  const keys = sources.map((source) => source?.key);
  if (!keys.every((key) => key !== undefined)) return undefined;
  const cache = await openCache();
  return {
    get: (before: Outcome, after: Outcome) => cache.change(keys, [before.digest ?? '', after.digest ?? '']),
    /** Stores only a harmless change whose stage was found: any other may rest on a filter that failed by chance. */
    async put(before: Outcome, after: Outcome, change: Change): Promise<void> {
      if (!before.digest || !after.digest || !change.stage || FAILING_VERDICTS.includes(change.verdict)) return;
      for (const source of sources) if (!(await source?.isUnchanged?.())) return;
      cache.storeChange(keys, [before.digest, after.digest], change);
    },
  };
}
