import { SCHEME, SINCE_SCHEME } from '../pdl/digest.js';
import { stackFingerprint } from '../stack/fingerprint.js';
import type { Sandbox } from '../stack/sandbox.js';
import { refuseOwnPackage } from '../system/folders.js';
import { withScratch } from '../system/scratch.js';
import { secondsSince } from '../system/seconds.js';
import type { CaseName } from '../model/case.js';
import { checkDocuments } from '../plan/check-documents.js';
import { baselineFor } from '../judge/expectations.js';
import { rememberFailed } from '../plan/last-failed.js';
import { findObsoleteRows } from '../plan/obsolete-rows.js';
import { prepare } from '../plan/plan.js';
import {
  changesSinceRecording,
  markRecorded,
  NOT_RECORDED,
  recordResults,
  refuseMixedOptions,
} from '../suite/record-results.js';
import { failsOnWarnings, type RunResults } from '../model/results.js';
import { runCases } from './run-cases.js';
import { resolveSettings, type RunOptions, type Settings } from '../plan/settings.js';
import { shardRecord } from '../plan/shards/shard-record.js';
import { overlayWarnings } from './warnings/overlay-warnings.js';
import { suiteWarnings } from '../plan/suite-warnings.js';

const SHOWN_CHANGES = 12;

/** The cases that `run` would print. */
export async function listCases(options: RunOptions = {}): Promise<(CaseName & { skipped: boolean })[]> {
  const settings = await resolveSettings(options);
  const { cases, doNotTest } = await withScratch((scratch) => prepare(settings, scratch));
  return cases.map((each) => ({ ...each, skipped: doNotTest.has(each.ppd) }));
}

/** Prints and judges every case. Failed cases are results; it throws only when the run cannot be done. */
export async function run(options: RunOptions = {}): Promise<RunResults> {
  const settings = await resolveSettings(options);
  if (settings.update && settings.digests) refuseOwnPackage(settings.digests);
  if (settings.outputs === undefined) return runWith(options, settings);
  const { replaceDump } = await import('../dump/dump-folder.js');
  return replaceDump(settings.outputs, (draft) => runWith(options, settings, draft), settings.signal);
}

async function runWith(given: RunOptions, settings: Settings, dumpFolder?: string): Promise<RunResults> {
  const started = performance.now();
  const { digests, update } = settings;
  const baseline = await baselineFor(settings);
  const keepMimeOrder = !update && (baseline.provenance?.scheme ?? SCHEME) < SINCE_SCHEME.mimeOrder;
  settings = { ...settings, keepMimeOrder };
  if (update && settings.control) await refuseMixedOptions(settings);
  return withScratch(async (scratch) => {
    const prepared = await prepare(settings, scratch);
    const sandbox = await prepared.sandbox();
    await checkDocuments(prepared, baseline, settings.signal);
    const { name, packages, overlays } = sandbox.stack;
    const packageChanges = changesSinceRecording(baseline, prepared.cases, sandbox.stack);
    for (const text of openingNotes(packageChanges, sandbox)) settings.onEvent?.({ type: 'note', text });
    const obsolete = settings.strict ? await findObsoleteRows(settings, prepared, baseline) : [];
    const warnings = [...(await prepared.optionWarnings()), ...(await suiteWarnings(settings, prepared, baseline))];
    const shard =
      prepared.part &&
      (await shardRecord(prepared.part, given, settings, {
        fingerprints: [await stackFingerprint(sandbox.stack, settings.signal)],
        inputs: await prepared.inputs(),
        baseline,
        denylist: baseline.denylist.patterns,
        obsolete,
      }));

    const printed = prepared.cases.filter(({ ppd }) => !prepared.doNotTest.has(ppd));
    const dump =
      dumpFolder === undefined
        ? undefined
        : new (await import('../dump/dump-writer.js')).DumpWriter(dumpFolder, printed);
    const cases = await runCases(prepared, baseline, settings, dump).finally(() => dump?.abandon());
    const results: RunResults = {
      version: 1,
      stack: { name, packages, overlays },
      control: settings.control,
      scheme: SCHEME,
      recordedOn: baseline.provenance?.stack,
      packageChanges,
      cases,
      obsolete,
      warnings: [...overlayWarnings(sandbox.stack, cases, settings, shard), ...warnings],
      failOnWarnings: settings.failOnWarnings,
      interrupted: settings.signal?.aborted ?? false,
      seconds: secondsSince(started),
      shard,
    };
    if (dump && !results.interrupted && cases.length > 0) {
      await dump.finish(results, sandbox.stack, settings);
      results.outputs = settings.outputs;
    }
    if (update && failsOnWarnings(results)) settings.onEvent?.({ type: 'note', text: NOT_RECORDED });
    else if (digests && update && !results.interrupted) {
      results.updates = await recordResults(digests, results, baseline.denylist);
      results.cases = markRecorded(cases, results.updates);
      results.obsolete = [];
    }
    await rememberFailed(cases, settings);
    return results;
  });
}

function openingNotes(changes: string[], { stack }: Sandbox): string[] {
  const more = changes.length > SHOWN_CHANGES ? [`and ${changes.length - SHOWN_CHANGES} more, listed by --json`] : [];
  const lines = [...changes.slice(0, SHOWN_CHANGES), ...more].map((change) => `  ${change}`);
  return [
    ...(changes.length > 0 ? ['The stack differs from the one that the digests were recorded on:', ...lines] : []),
    ...(stack.faketime
      ? []
      : [`${stack.name} has no libfaketime, so outputs that carry the time will vary. Add that package.`]),
  ];
}
