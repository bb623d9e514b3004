import { diffPicture } from '../pdl/compare-pictures.js';
import { SCHEME } from '../pdl/digest.js';
import { zoomOnDifference } from '../pdl/zoom.js';
import type { CaseName } from '../model/case.js';
import { FAILING_VERDICTS } from '../model/change.js';
import { SHOWN_PAGES, type Evidence } from '../model/evidence.js';
import { skipped } from '../judge/judge.js';
import { rememberFailed } from '../plan/last-failed.js';
import type { CaseResult, RunResults } from '../model/results.js';
import { scheduleCases } from '../workers/schedule-cases.js';
import { resolveSettings, type RunOptions, type Settings } from '../plan/settings.js';
import { withViewer } from '../pdl/viewer.js';
import { sandboxedGhostscript } from '../stack/ghostscript.js';
import { describePackageChanges } from '../stack/packages.js';
import { withScratch, type Scratch } from '../system/scratch.js';
import { secondsSince } from '../system/seconds.js';
import type { Difference } from '../explain/difference.js';
import { explain, noChange, unknownChange, type Explanation } from '../explain/explain.js';
import { findNewMessages } from '../explain/new-messages.js';
import { planComparison, readNamed, type Sides } from './open-sides.js';
import type { Outcome, Printed } from '../explain/side.js';

/** `before` and `after` are each a stack, as for `--stack`, or the folder of a dump. Overlays go on `after`. */
export interface CompareOptions extends Omit<
  RunOptions,
  'update' | 'outputs' | 'debug' | 'repeat' | 'strict' | 'check' | 'queue'
> {
  before: string;
  after: string;
}

/** The cases that `compare` would print. */
export async function listComparedCases(options: CompareOptions): Promise<(CaseName & { skipped: boolean })[]> {
  const { cases, doNotTest } = await withScratch(async (scratch) => plan(options, await settingsOf(options), scratch));
  return cases.map((each) => ({ ...each, skipped: doNotTest.has(each.ppd) }));
}

/** Prints every case on both sides, and explains each difference. */
export async function compare(options: CompareOptions): Promise<RunResults> {
  const started = performance.now();
  const settings = await settingsOf(options);
  return withScratch(async (scratch) => {
    const sides = await (await plan(options, settings, scratch)).open();
    const { before, after } = sides;
    const stack = `${before.stack.name} and ${after.stack.name}`;
    const cases = await scheduleCases(sides, stack, settings, (name, signal) =>
      compareCase(name, sides, settings, scratch, signal),
    );
    await rememberFailed(cases, settings);
    const shard = await sides.shardRecord(options);
    return {
      version: 1,
      stack: after.stack,
      before: before.stack,
      control: settings.control,
      scheme: SCHEME,
      packageChanges: describePackageChanges(before.stack.packages, after.stack.packages),
      cases,
      obsolete: [],
      warnings: await sides.warnings(cases, shard),
      failOnWarnings: settings.failOnWarnings,
      interrupted: settings.signal?.aborted ?? false,
      seconds: secondsSince(started),
      shard,
    };
  });
}

async function settingsOf(options: CompareOptions): Promise<Settings> {
  return { ...(await resolveSettings(options)), comparing: [options.before, options.after] };
}

async function plan(options: CompareOptions, settings: Settings, scratch: Scratch) {
  const [before, after] = [await readNamed(options.before), await readNamed(options.after)];
  const namesCases =
    options.control !== undefined ||
    options.suite !== undefined ||
    options.sweep ||
    Boolean(options.ppds?.length || options.docs?.length || options.options?.length);
  const fromDumps = !namesCases && Boolean(before.manifest ?? after.manifest);
  return planComparison([before, after], settings, { fromDumps, givenStack: options.stack }, scratch);
}

async function compareCase(
  name: CaseName,
  sides: Sides,
  settings: Settings,
  scratch: Scratch,
  signal: AbortSignal,
): Promise<CaseResult> {
  const started = performance.now();
  let before: Printed | undefined;
  let after: Printed | undefined;
  try {
    // Only an unchanged digest is taken from the cache: to explain a change takes the outputs themselves.
    const recalled = await sides.before.recall?.(name);
    const printBefore = async () => {
      before = await sides.before.print(name, signal);
      await before?.keep?.();
    };
    if (!recalled) await printBefore();
    const [old, fresh] = [recalled ?? before, await sides.after.recall?.(name)];
    if (old && !old.failure && old.digest === fresh?.digest) {
      const result = resultOf(name, noChange(), await findNewMessages(old, fresh), old, fresh);
      return { ...result, cached: true, seconds: secondsSince(started) };
    }
    if (recalled) await printBefore();
    after = await sides.after.print(name, signal, before);
    const explanation = await withViewer(scratch, sandboxedGhostscript(sides.renderer, signal), async (view) => {
      const found =
        before && after ? await explain(before, after, view) : unknownChange('a dump lacks this case, or its files');
      if (settings.onEvidence && (found.change.verdict !== 'identical' || after?.failure)) {
        const logFiles = { before: await before?.logFile(), after: await after?.logFile() };
        await settings.onEvidence({ case: name, logFiles, pages: pagesToShow(found.shown) });
      }
      return found;
    });
    const newMessages = await findNewMessages(before, after);
    const result = { ...resultOf(name, explanation, newMessages, before, after), seconds: secondsSince(started) };
    if (result.status === 'passed') await after?.keep?.();
    return result;
  } finally {
    await before?.release();
    await after?.release();
  }
}

function resultOf(
  name: CaseName,
  { change }: Explanation,
  newMessages: string[] | undefined,
  before?: Outcome,
  after?: Outcome,
): CaseResult {
  if (newMessages) change = { ...change, newMessages };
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

function pagesToShow({ views, pages, verdict }: Difference): Evidence['pages'] {
  const indexes = pages.length > 0 || verdict === 'metadata' ? pages.slice(0, SHOWN_PAGES) : [0];
  return indexes.flatMap((index) => {
    const [before, after] = views?.map((view) => view.page(index)?.picture) ?? [];
    const differences = before && after && { diff: diffPicture(before, after), zoom: zoomOnDifference(before, after) };
    return before || after ? [{ number: index + 1, before, after, ...differences }] : [];
  });
}
