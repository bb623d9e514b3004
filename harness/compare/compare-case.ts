import type { DecodedCache } from '../cache/decoded-cache.js';
import { withViewer, type ViewTools } from '../decode/viewer.js';
import { changedPages } from '../explain/evidence.js';
import { explain, noChange, unknownChange } from '../explain/explain.js';
import { findNewMessages } from '../explain/new-messages.js';
import type { Outcome } from '../explain/side.js';
import type { FilterUse } from '../judge/overlay-warnings.js';
import type { CaseName } from '../model/case.js';
import { FAILING_VERDICTS, type Change } from '../model/change.js';
import { skipped, type CaseResult } from '../model/results.js';
import type { Context } from '../plan/context.js';
import { secondsSince } from '../system/seconds.js';
import type { CaseWithFiles, Side, SideSource } from './side.js';

export interface CompareSetup {
  sides: [Side, Side];
  /** The same tools decode both sides. */
  toolsFor(name: CaseName, signal: AbortSignal): Promise<ViewTools>;
  openCache(): Promise<DecodedCache>;
  /** Collects what each side ran. */
  uses: Record<'before' | 'after', FilterUse[]>;
}

/** Prints one case on both sides, as far as the cache does not have it, and explains the difference. */
export async function compareCase(
  name: CaseName,
  { sides, toolsFor, openCache, uses }: CompareSetup,
  { scratch, signal, onEvidence }: Context & { signal: AbortSignal },
): Promise<CaseResult> {
  const started = performance.now();
  const [beforeSide, afterSide] = sides;
  let before: CaseWithFiles | undefined;
  let after: CaseWithFiles | undefined;
  try {
    const beforeSource = await beforeSide.open(name, signal);
    const obtainBefore = async (printAgain = false) => {
      before = await beforeSource?.obtain({ printAgain });
      await before?.store?.();
      return before;
    };
    // The side before is stored first, so that the side after is a hit where the case uses nothing that differs.
    const beforeOutcome = beforeSource?.hit ?? (await obtainBefore());
    const afterSource = await afterSide.open(name, signal);
    const cached = await cachedChange([beforeSource, afterSource], openCache);
    uses.before.push(filterUse(beforeOutcome));

    const afterHit = afterSource?.hit;
    const known = (old: Outcome, fresh: Outcome) =>
      // A report shows the changed pages, which needs both outputs.
      old.digest === fresh.digest ? noChange().change : onEvidence ? undefined : cached?.get(old, fresh);
    const knownChange = beforeOutcome && !beforeOutcome.failure && afterHit && known(beforeOutcome, afterHit);
    if (knownChange) {
      uses.after.push(filterUse(afterHit));
      const change = { ...knownChange, newMessages: await findNewMessages(beforeOutcome, afterHit) };
      return { ...resultOf(name, change, beforeOutcome, afterHit), cached: true, seconds: secondsSince(started) };
    }

    before ??= await obtainBefore();
    after = await afterSource?.obtain({ before });
    uses.after.push(filterUse(after));
    for (;;) {
      const result = await withViewer(scratch, await toolsFor(name, signal), async (view) => {
        const { change, shown } =
          before && after ? await explain(before, after, view) : unknownChange('a dump lacks this case, or its files');
        if (before && after && !view.toolFailed()) await cached?.put(before, after, change);
        const result = resultOf(name, { ...change, newMessages: await findNewMessages(before, after) }, before, after);
        // A case that fails is always printed, since the cause may be random.
        if (result.status !== 'passed' && (before?.isCached || after?.isCached)) return undefined;
        if (onEvidence && (change.verdict !== 'identical' || after?.failure)) {
          const logFiles = { before: await before?.logFile(), after: await after?.logFile() };
          await onEvidence({ case: name, logFiles, pages: changedPages(shown) });
        }
        return result;
      });
      if (result?.status === 'passed') await after?.store?.();
      if (result) return { ...result, cached: after?.isCached ?? false, seconds: secondsSince(started) };
      for (const side of [before, after]) if (side?.isCached) await side.release();
      if (before?.isCached) await obtainBefore(true);
      if (after?.isCached) after = await afterSource?.obtain({ printAgain: true, before });
    }
  } finally {
    await before?.release();
    await after?.release();
  }
}

function filterUse(outcome?: Outcome): FilterUse {
  return { filters: outcome?.filters ?? [], message: outcome?.failure?.message };
}

function resultOf(name: CaseName, change: Change, before?: Outcome, after?: Outcome): CaseResult {
  if (after?.renamedTo) change = { ...change, words: [...change.words, `the PPD is now called ${after.renamedTo}`] };
  const message = change.words.join('; ') || undefined;
  const { digest, size, filters = [] } = after ?? {};
  if (change.verdict === 'identical' && after?.failure) return { ...skipped(name, message ?? ''), filters, change };
  const failed = FAILING_VERDICTS.includes(change.verdict);
  return {
    ...name,
    status: failed ? 'failed' : 'passed',
    reason: failed ? (after?.failure?.reason ?? 'digest-mismatch') : undefined,
    message,
    digest,
    size,
    expected: before?.digest === digest ? undefined : before?.digest,
    verified: digest !== undefined && before?.digest !== undefined,
    cached: false,
    filters,
    filterSeconds: after?.filterSeconds,
    filterSecondsBefore: before?.filterSeconds,
    change,
  };
}

/** Reads and stores the verdict of one case. Undefined unless both sides are stacks that cannot change. */
async function cachedChange(sources: (SideSource | undefined)[], openCache: () => Promise<DecodedCache>) {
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
