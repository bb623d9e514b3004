import { SCHEME, SINCE_SCHEME } from '../digest/digest.js';
import { overlayWarnings } from '../judge/overlay-warnings.js';
import { failsOnWarnings, type RunResults } from '../model/results.js';
import { withContext, type Context } from '../plan/context.js';
import { rememberFailed } from '../plan/last-failed.js';
import { findObsoleteRows } from '../plan/obsolete-rows.js';
import { optionWarnings } from '../plan/option-warnings.js';
import { listPlan, makePlan, type ListedCase } from '../plan/plan.js';
import { requirePrintableDocuments } from '../plan/printable-documents.js';
import { baselineFor, refuseMixedOptions, resolveSettings, type RunOptions, type Settings } from '../plan/settings.js';
import { shardRecord } from '../plan/shards/shard-record.js';
import { suiteWarnings } from '../plan/suite-warnings.js';
import { firstFew } from '../report/lines.js';
import { stackFingerprint } from '../stack/fingerprint.js';
import type { Stack } from '../stack/stack.js';
import { changesSinceRecording, wasRecordedWithoutOverlays } from '../suite/provenance.js';
import { NOT_RECORDED, recordResults } from '../suite/record-results.js';
import { refuseInstalledPackage } from '../system/folders.js';
import { secondsSince } from '../system/seconds.js';
import { AttachmentCollector } from './attachments.js';
import { runCases } from './run-cases.js';

const SHOWN_CHANGES = 12;

/** The cases that `run` would print. */
export async function listCases(options: RunOptions = {}): Promise<ListedCase[]> {
  const settings = await resolveSettings(options);
  return listPlan(
    await withContext(options, (context) => makePlan(settings, context.sandbox(settings.stack), context)),
  );
}

/** Prints and judges every case. Failed cases are results; it throws only when the run cannot be done. */
export async function run(options: RunOptions = {}): Promise<RunResults> {
  const settings = await resolveSettings(options);
  if (options.update && settings.digests) refuseInstalledPackage(settings.digests);
  const work = (dumpFolder?: string) =>
    withContext(options, (context) => runPlan(options, settings, context, dumpFolder));
  if (settings.outputs === undefined) return work();
  return (await import('../dump/dump-folder.js')).replaceDump(settings.outputs, work, options.signal);
}

async function runPlan(
  options: RunOptions,
  settings: Settings,
  context: Context,
  dumpFolder?: string,
): Promise<RunResults> {
  const started = performance.now();
  const { digests: digestsFolder, rules, filter } = settings;
  const { signal, note } = context;

  // Plan the cases, and check what can be checked before printing.
  const baseline = await baselineFor(settings);
  if (rules.update && settings.control) await refuseMixedOptions(settings);
  // Digests of older schemes were recorded without a pinned order of MIME rules.
  const keepMimeOrder = !rules.update && (baseline.provenance?.scheme ?? SCHEME) < SINCE_SCHEME.mimeOrder;
  const plan = await makePlan(settings, context.sandbox({ ...settings.stack, keepMimeOrder }), context);
  const { stack } = await plan.sandbox();
  await requirePrintableDocuments(plan, baseline, signal);
  const packageChanges = changesSinceRecording(baseline.provenance, plan.cases, stack.packages);
  for (const text of openingNotes(packageChanges, stack)) note(text);
  const planned = { settings, plan, baseline, context };
  const obsolete = rules.strict ? await findObsoleteRows(planned) : [];
  const warnings = [...(await optionWarnings(settings, plan)), ...(await suiteWarnings(planned))];
  const fingerprints = plan.part ? [await stackFingerprint(stack, signal)] : [];
  const shard =
    plan.part && (await shardRecord(plan.part, options, settings, { fingerprints, plan, baseline, obsolete }));

  // Print and judge them.
  const casesToPrint = plan.cases.filter(({ ppd }) => !plan.doNotTest.has(ppd));
  const dump =
    dumpFolder === undefined
      ? undefined
      : new (await import('../dump/dump-writer.js')).DumpWriter(dumpFolder, casesToPrint);
  const cache = (options.cache ?? true) && !(keepMimeOrder && stack.mimeConflicts.length > 0);
  const attachments =
    digestsFolder && rules.update
      ? new AttachmentCollector(digestsFolder, settings.attachments, context.scratch)
      : undefined;
  const caseSettings = {
    ...settings,
    cache,
    queue: options.queue,
    dump,
    attachments,
    isOtherStack: packageChanges.length > 0,
  };
  const cases = await runCases(plan, baseline, caseSettings, context).finally(() => dump?.closeUnfinished());

  // Gather the results, and write what is to be kept.
  await rememberFailed(cases, filter, note);
  const interrupted = signal?.aborted ?? false;
  const isPartial = interrupted || filter.grep !== undefined || filter.lastFailed === true;
  const results: RunResults = {
    version: 1,
    stack: { name: stack.name, packages: stack.packages, overlays: stack.overlays },
    control: settings.control,
    scheme: SCHEME,
    recordedOn: baseline.provenance?.stack,
    recordedWithoutOverlays: wasRecordedWithoutOverlays(baseline.provenance, plan.cases),
    packageChanges,
    cases,
    obsolete,
    warnings: [...overlayWarnings(stack, cases, { isPartial, shard, note }), ...warnings],
    failOnWarnings: settings.failOnWarnings,
    interrupted,
    seconds: secondsSince(started),
    shard,
  };
  if (shard && attachments) shard.snapshots = Object.fromEntries(attachments.snapshots);
  if (dump && !interrupted && cases.length > 0) {
    const { baseOptions, ppdGenerator } = settings.job;
    await dump.finish(results, stack, { installedPpds: plan.ppds.areInstalled, baseOptions, ppdGenerator });
    results.outputs = settings.outputs;
  }
  if (!digestsFolder || !rules.update || interrupted) return results;
  if (!failsOnWarnings(results))
    return recordResults(digestsFolder, results, baseline.denylist, { ...attachments, prune: rules.strict });
  note(NOT_RECORDED);
  return results;
}

function openingNotes(changes: string[], { name, faketime }: Stack): string[] {
  const lines = firstFew(changes, SHOWN_CHANGES).map((change) => `  ${change}`);
  return [
    ...(changes.length > 0 ? ['The stack differs from the one that the digests were recorded on:', ...lines] : []),
    ...(faketime ? [] : [`${name} has no libfaketime, so outputs that carry the time will vary. Add that package.`]),
  ];
}
