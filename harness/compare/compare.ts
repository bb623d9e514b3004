import { DecodedCache } from '../cache/decoded-cache.js';
import { SCHEME } from '../digest/digest.js';
import { overlayWarnings } from '../judge/overlay-warnings.js';
import type { RunResults } from '../model/results.js';
import { withContext } from '../plan/context.js';
import { rememberFailed } from '../plan/last-failed.js';
import { optionWarnings } from '../plan/option-warnings.js';
import { listPlan, type ListedCase } from '../plan/plan.js';
import { requirePrintableDocuments } from '../plan/printable-documents.js';
import { baselineFor, resolveSettings, type RunOptions } from '../plan/settings.js';
import { shardRecord } from '../plan/shards/shard-record.js';
import { suiteWarnings } from '../plan/suite-warnings.js';
import { decodeTools } from '../stack/decode-tools.js';
import { describePackageChanges } from '../stack/packages.js';
import { secondsSince } from '../system/seconds.js';
import { decodingNote } from '../workers/output-reader.js';
import { scheduleCases } from '../workers/schedule-cases.js';
import { compareCase, type CompareSetup } from './compare-case.js';
import { nameSides } from './name-sides.js';
import { openSides, sideFingerprint } from './open-side.js';
import { planComparison } from './plan-comparison.js';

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
export async function listComparedCases(given: CompareOptions | CompareBuildsOptions): Promise<ListedCase[]> {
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
      ? [...(await optionWarnings(settings, plan)), ...(await suiteWarnings({ settings, plan, baseline, context }))]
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
    const uses: CompareSetup['uses'] = { before: [], after: [] };
    let decoded: Promise<DecodedCache> | undefined;
    const openCache = () => (decoded ??= renderer().then((bare) => new DecodedCache(bare, options.cache ?? true)));
    const toolsFor: CompareSetup['toolsFor'] = async (name, signal) => {
      const tools = {
        ...decodeTools(renderer, signal, own),
        onProgress: (pages: number) => note(decodingNote(name, pages)),
      };
      // Two dumps may need no stack, and opening one may mean building it.
      if (beforePlan.manifest && afterPlan.manifest) return tools;
      return (await openCache()).reusing(tools);
    };
    const cases = await scheduleCases(schedule, context, (name, signal) =>
      compareCase(name, { sides, toolsFor, openCache, uses }, { ...context, signal }),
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
