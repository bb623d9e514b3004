import { existsSync } from 'node:fs';
import { join } from 'node:path';
import pLimit from 'p-limit';
import type { DumpWriter } from '../dump/dump-writer.js';
import { hashAlgorithmChooser, expectationOf } from '../judge/expectations.js';
import { overlayWarnings } from '../judge/overlay-warnings.js';
import type { CaseName } from '../model/case.js';
import { failsOnWarnings, type CaseResult, type RunResults } from '../model/results.js';
import { CASE_FILES } from '../model/task.js';
import { SCHEME, SINCE_SCHEME } from '../pdl/digest.js';
import { requirePrintableDocuments } from '../plan/printable-documents.js';
import { withContext, type Context } from '../plan/context.js';
import { rememberFailed } from '../plan/last-failed.js';
import { findObsoleteRows } from '../plan/obsolete-rows.js';
import { optionWarnings } from '../plan/option-warnings.js';
import { listPlan, makePlan, taskMaker, type Plan } from '../plan/plan.js';
import { baselineFor, refuseMixedOptions, resolveSettings, type RunOptions, type Settings } from '../plan/settings.js';
import { shardRecord } from '../plan/shards/shard-record.js';
import { suiteWarnings } from '../plan/suite-warnings.js';
import { firstFew } from '../report/lines.js';
import { stackFingerprint } from '../stack/fingerprint.js';
import type { Stack } from '../stack/stack.js';
import type { Baseline } from '../suite/baseline.js';
import { hasKeptOutput } from '../suite/kept-outputs.js';
import { changesSinceRecording, wasRecordedWithoutOverlays } from '../suite/provenance.js';
import { NOT_RECORDED, recordResults } from '../suite/record-results.js';
import { refuseInstalledPackage } from '../system/folders.js';
import { removeFolder } from '../system/scratch.js';
import { secondsSince } from '../system/seconds.js';
import { localRunner, type CaseRunner } from '../workers/case-runner.js';
import { scheduleCases } from '../workers/schedule-cases.js';
import { AttachmentCollector } from './attachments.js';
import type { explainResult } from './explain-result.js';
import { findSuccessor, withSuccessor } from './renamed-ppd.js';

const SHOWN_CHANGES = 12;
/** The most cases that are sent to remote workers at once, unless -j asks for more. */
const QUEUED_CASES = 64;

/** The cases that `run` would print. */
export async function listCases(options: RunOptions = {}): Promise<(CaseName & { skipped: boolean })[]> {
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
  const obsolete = rules.strict ? await findObsoleteRows(settings, plan, baseline, context) : [];
  const warnings = [
    ...(await optionWarnings(settings, plan)),
    ...(await suiteWarnings(settings, plan, baseline, context)),
  ];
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
    await dump.finish(results, stack, { installedPpds: plan.ppds.areInstalled, baseOptions: settings.job.baseOptions });
    results.outputs = settings.outputs;
  }
  if (!digestsFolder || !rules.update || interrupted) return results;
  if (!failsOnWarnings(results))
    return recordResults(digestsFolder, results, baseline.denylist, { ...attachments, prune: rules.strict });
  note(NOT_RECORDED);
  return results;
}

interface CaseSettings extends Pick<Settings, 'suite' | 'job' | 'pool' | 'rules' | 'debug' | 'check' | 'digests'> {
  cache: boolean;
  queue?: string;
  dump?: DumpWriter;
  attachments?: AttachmentCollector;
  isOtherStack: boolean;
}

async function runCases(
  plan: Plan,
  baseline: Baseline,
  settings: CaseSettings,
  context: Context,
): Promise<CaseResult[]> {
  const { rules, debug, check, cache, queue, dump, pool, digests: digestsFolder, attachments, isOtherStack } = settings;
  const { scratch, note, onEvidence } = context;
  const sandbox = await plan.sandbox();
  const taskOf = await taskMaker(plan, plan.cases, settings.job);
  const hashAlgorithmOf = hashAlgorithmChooser(baseline, settings.suite);
  // However many cases are with the workers, this machine packs and draws only a few at a time.
  const limitLocally = pLimit(pool.jobs);

  const schedule = { ...plan, stack: sandbox.stack.name, update: rules.update, inOrder: dump !== undefined };
  const runAll = (runCase: CaseRunner, size: Settings['pool']) =>
    scheduleCases({ ...schedule, ...size }, context, async (name, signal) => {
      const expected = expectationOf(name, baseline);
      const task = { ...taskOf(name), debug, digestScheme: hashAlgorithmOf(expected) };
      const stored =
        digestsFolder && expected.stored ? { folder: digestsFolder, digest: expected.stored.digest } : undefined;
      const successor =
        stored && !task.ppdFile && !rules.update ? await findSuccessor(name, stored, sandbox, signal) : undefined;
      task.ppdFile ??= successor?.file;
      // Each capture overwrites the files of the one before. A failed capture is always the last, so its files stay.
      const dumpFilesFolder = dump && (await scratch.folder('dump-files'));
      const needsFiles =
        onEvidence || attachments?.keepsOutputs || (stored && hasKeptOutput(stored.folder, stored.digest));
      const filesFolder = needsFiles ? await scratch.folder('kept') : undefined;
      const needs = attachments?.needs(expected) ?? { snapshot: false, output: false };
      try {
        const outcome = await runCase(
          { task, expected, rules, check, cache, needs },
          { signal, dumpFilesFolder, filesFolder },
        );
        if (dumpFilesFolder) await limitLocally(() => dump.add(name, dumpFilesFolder));
        await attachments?.add(outcome, expected, filesFolder);
        const recorded = stored && outcome.reason === 'digest-mismatch' ? { ...stored, isOtherStack } : undefined;
        const result = await limitLocally(
          finishCase,
          outcome,
          { recorded, filesFolder, sandbox },
          { ...context, signal },
        );
        return successor ? withSuccessor(result, successor.name) : result;
      } finally {
        for (const folder of [dumpFilesFolder, filesFolder]) if (folder) await removeFolder(folder);
      }
    });

  const local = localRunner(sandbox, note);
  if (queue === undefined) return runAll(local, pool);
  const { withRemoteRunner } = await import('../workers/queue/remote-runner.js');
  const remote = { url: queue, sandbox, cases: plan.cases, local, signal: context.signal, onNote: note };
  return withRemoteRunner(remote, (runCase) =>
    runAll(runCase, { jobs: Math.max(pool.jobs, QUEUED_CASES), elastic: false }),
  );
}

/** Explains a failure, and gives the report its evidence. It imports the decoders only when they are needed. */
const finishCase: typeof explainResult = async (outcome, files, context) => {
  const result = { ...outcome };
  delete result.snapshot;
  if (files.recorded || (context.onEvidence && result.status !== 'passed'))
    return (await import('./explain-result.js')).explainResult(outcome, files, context);
  const log = files.filesFolder && join(files.filesFolder, CASE_FILES.log);
  if (log && existsSync(log)) await context.onEvidence?.({ case: result, logFiles: { after: log }, pages: [] });
  return result;
};

function openingNotes(changes: string[], { name, faketime }: Stack): string[] {
  const lines = firstFew(changes, SHOWN_CHANGES).map((change) => `  ${change}`);
  return [
    ...(changes.length > 0 ? ['The stack differs from the one that the digests were recorded on:', ...lines] : []),
    ...(faketime ? [] : [`${name} has no libfaketime, so outputs that carry the time will vary. Add that package.`]),
  ];
}
