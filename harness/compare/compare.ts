import { changedPages } from '../explain/evidence.js';
import { explain, noChange, unknownChange } from '../explain/explain.js';
import { findNewMessages } from '../explain/new-messages.js';
import type { Outcome } from '../explain/side.js';
import { overlayWarnings, type FilterUse } from '../judge/overlay-warnings.js';
import type { CaseName } from '../model/case.js';
import { FAILING_VERDICTS, type Change } from '../model/change.js';
import { skipped, type CaseResult, type RunResults } from '../model/results.js';
import type { DecodeTools } from '../pdl/decoder.js';
import { SCHEME } from '../pdl/digest.js';
import { withViewer } from '../pdl/viewer.js';
import { requirePrintableDocuments } from '../plan/printable-documents.js';
import { withContext, type Context } from '../plan/context.js';
import { rememberFailed } from '../plan/last-failed.js';
import { optionWarnings } from '../plan/option-warnings.js';
import { listPlan } from '../plan/plan.js';
import { baselineFor, resolveSettings, type RunOptions } from '../plan/settings.js';
import { shardRecord } from '../plan/shards/shard-record.js';
import { suiteWarnings } from '../plan/suite-warnings.js';
import { decodeTools } from '../stack/decode-tools.js';
import { describePackageChanges } from '../stack/packages.js';
import { secondsSince } from '../system/seconds.js';
import { scheduleCases } from '../workers/schedule-cases.js';
import { nameSides } from './name-sides.js';
import { openSides, sideFingerprint } from './open-side.js';
import { planComparison } from './plan-comparison.js';
import type { CaseWithFiles, Side } from './side.js';

/** `before` and `after` are each a stack, as for `--stack`, or the folder of a dump. `overlays` go on `after`. */
export interface CompareOptions extends Omit<
  RunOptions,
  'update' | 'keepOutputs' | 'outputs' | 'debug' | 'repeat' | 'strict' | 'check' | 'queue'
> {
  before: string;
  after: string;
  /** Overlays for `before`. */
  beforeOverlays?: string[];
}

/** Two builds on one stack: the one that `before`, `after` or `stack` names, or else the control's or the default. */
export type CompareBuildsOptions = Partial<CompareOptions>;

/** The cases that `compare` would print. */
export async function listComparedCases(
  given: CompareOptions | CompareBuildsOptions,
): Promise<(CaseName & { skipped: boolean })[]> {
  const options = await nameSides(given);
  const settings = await resolveSettings(options, [options.before, options.after]);
  return listPlan(await withContext(options, (context) => planComparison(options, settings, context)));
}

/** Prints every case on both sides, and explains each difference. */
export async function compare(given: CompareOptions | CompareBuildsOptions): Promise<RunResults> {
  const started = performance.now();
  const options = await nameSides(given);
  const sideNames = [options.before, options.after];
  const settings = await resolveSettings(options, sideNames);
  const { job, pool, filter } = settings;
  return withContext(options, async (context) => {
    const { signal, note } = context;
    const comparison = await planComparison(options, settings, context);
    const { before: beforePlan, after: afterPlan, part: shardCases } = comparison;
    const plan = beforePlan.plan ?? afterPlan.plan;
    // Stored digests are ignored; the lists and the known failures apply.
    const baseline = await baselineFor({ ...settings, compareDigests: false });
    if (plan && !(beforePlan.manifest && afterPlan.manifest)) await requirePrintableDocuments(plan, baseline, signal);
    const warnings = plan
      ? [...(await optionWarnings(settings, plan)), ...(await suiteWarnings(settings, plan, baseline, context))]
      : [];
    const fingerprints = shardCases
      ? [await sideFingerprint(beforePlan, signal), await sideFingerprint(afterPlan, signal)]
      : [];
    const shard =
      shardCases &&
      (await shardRecord(shardCases, options, settings, { fingerprints, plan, sides: sideNames, obsolete: [] }));
    if (shard) shard.options.beforeOverlays = options.beforeOverlays;

    const sides = await openSides(comparison, { job, baseline, cache: options.cache ?? true }, context);
    const [{ stack: beforeStack }, { stack }] = sides;
    const schedule = { ...comparison, ...pool, stack: `${beforeStack.name} and ${stack.name}`, inOrder: true };
    const renderer = async () => (await beforePlan.sandbox()).withoutOverlays();
    const own = { ...job, sandboxes: [beforePlan.sandbox, afterPlan.sandbox] as const };
    const uses: FilterUses = { before: [], after: [] };
    const cases = await scheduleCases(schedule, context, (name, signal) =>
      compareCase(name, sides, decodeTools(renderer, signal, own), uses, { ...context, signal }),
    );

    await rememberFailed(cases, filter, note);
    const interrupted = signal?.aborted ?? false;
    const isPartial = interrupted || filter.grep !== undefined || filter.lastFailed === true;
    const scope = { isPartial, shard, note };
    if (options.overlays?.length)
      warnings.unshift(...overlayWarnings((await afterPlan.sandbox()).stack, uses.after, scope));
    if (options.beforeOverlays?.length)
      warnings.unshift(
        ...overlayWarnings((await beforePlan.sandbox()).stack, uses.before, { ...scope, isBefore: true }),
      );
    return {
      version: 1,
      stack,
      before: beforeStack,
      control: settings.control,
      scheme: SCHEME,
      packageChanges: describePackageChanges(beforeStack.packages, stack.packages),
      cases,
      obsolete: [],
      warnings,
      failOnWarnings: settings.failOnWarnings,
      interrupted,
      seconds: secondsSince(started),
      shard,
    };
  });
}

type FilterUses = Record<'before' | 'after', FilterUse[]>;

/** The same `tools` decode both sides. Adds to `uses` what each side ran. */
async function compareCase(
  name: CaseName,
  [beforeSide, afterSide]: [Side, Side],
  tools: DecodeTools,
  uses: FilterUses,
  { scratch, signal, onEvidence }: Context & { signal: AbortSignal },
): Promise<CaseResult> {
  const started = performance.now();
  let before: CaseWithFiles | undefined;
  let after: CaseWithFiles | undefined;
  const printBefore = async () => {
    before = await beforeSide.print(name, signal);
    await before?.store?.();
    return before;
  };
  try {
    // The cache can only show that a digest is unchanged. To explain a change, both sides are printed.
    const beforeHit = await beforeSide.lookup?.(name);
    const beforeOutcome = beforeHit ?? (await printBefore());
    const afterHit = await afterSide.lookup?.(name);
    uses.before.push(filterUse(beforeOutcome));
    if (beforeOutcome && !beforeOutcome.failure && beforeOutcome.digest === afterHit?.digest) {
      uses.after.push(filterUse(afterHit));
      const change = { ...noChange().change, newMessages: await findNewMessages(beforeOutcome, afterHit) };
      return { ...resultOf(name, change, beforeOutcome, afterHit), cached: true, seconds: secondsSince(started) };
    }
    if (beforeHit) await printBefore();
    after = await afterSide.print(name, signal, before);
    uses.after.push(filterUse(after));
    const { change } = await withViewer(scratch, tools, async (view) => {
      const found =
        before && after ? await explain(before, after, view) : unknownChange('a dump lacks this case, or its files');
      if (onEvidence && (found.change.verdict !== 'identical' || after?.failure)) {
        const logFiles = { before: await before?.logFile(), after: await after?.logFile() };
        await onEvidence({ case: name, logFiles, pages: changedPages(found.shown) });
      }
      return found;
    });
    const result = resultOf(name, { ...change, newMessages: await findNewMessages(before, after) }, before, after);
    if (result.status === 'passed') await after?.store?.();
    return { ...result, seconds: secondsSince(started) };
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
