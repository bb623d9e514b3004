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
import { keptChange } from './kept-change.js';
import type { CaseWithFiles, Side } from './side.js';

export interface Comparison {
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
  { sides, toolsFor, openCache, uses }: Comparison,
  { scratch, signal, onEvidence }: Context & { signal: AbortSignal },
): Promise<CaseResult> {
  const started = performance.now();
  const [beforeSide, afterSide] = sides;
  const kept = await keptChange(name, sides, openCache);
  let before: CaseWithFiles | undefined;
  let after: CaseWithFiles | undefined;
  const printBefore = async () => {
    before = await beforeSide.print(name, signal);
    await before?.store?.();
    return before;
  };
  const explainCase = async (isFinal: boolean) =>
    withViewer(scratch, await toolsFor(name, signal), async (view) => {
      const { change, shown } =
        before && after ? await explain(before, after, view) : unknownChange('a dump lacks this case, or its files');
      if (before && after && !view.toolFailed()) await kept?.put(before, after, change);
      const result = resultOf(name, { ...change, newMessages: await findNewMessages(before, after) }, before, after);
      if (onEvidence && (isFinal || result.status === 'passed') && (change.verdict !== 'identical' || after?.failure)) {
        const logFiles = { before: await before?.logFile(), after: await after?.logFile() };
        await onEvidence({ case: name, logFiles, pages: changedPages(shown) });
      }
      return result;
    });
  try {
    const beforeHit = await beforeSide.lookup?.(name);
    const beforeOutcome = beforeHit ?? (await printBefore());
    const afterHit = await afterSide.lookup?.(name);
    uses.before.push(filterUse(beforeOutcome));
    const known = (old: Outcome, fresh: Outcome) =>
      // A report shows the changed pages, which needs both outputs.
      old.digest === fresh.digest ? noChange().change : onEvidence ? undefined : kept?.get(old, fresh);
    const knownChange = beforeOutcome && !beforeOutcome.failure && afterHit && known(beforeOutcome, afterHit);
    if (knownChange) {
      uses.after.push(filterUse(afterHit));
      const change = { ...knownChange, newMessages: await findNewMessages(beforeOutcome, afterHit) };
      return { ...resultOf(name, change, beforeOutcome, afterHit), cached: true, seconds: secondsSince(started) };
    }
    const restored = { before: await beforeHit?.restore(signal), after: await afterHit?.restore(signal) };
    before = restored.before ?? before ?? (beforeHit && (await printBefore()));
    after = restored.after ?? (await afterSide.print(name, signal, before));
    uses.after.push(filterUse(after));
    const usesCache = Boolean(restored.before ?? restored.after);
    let result = await explainCase(!usesCache);
    // A case that fails is always printed, since the cause may be random.
    if (usesCache && result.status !== 'passed') {
      await Promise.all([restored.before?.release(), restored.after?.release()]);
      if (restored.before) await printBefore();
      if (restored.after) after = await afterSide.print(name, signal, before);
      result = await explainCase(true);
    }
    if (result.status === 'passed') await after?.store?.();
    return { ...result, cached: after !== undefined && after === restored.after, seconds: secondsSince(started) };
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
