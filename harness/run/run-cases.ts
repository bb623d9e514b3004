import { existsSync } from 'node:fs';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { sandboxedGhostscript } from '../stack/ghostscript.js';
import type { Sandbox } from '../stack/sandbox.js';
import type { Baseline } from '../suite/baseline.js';
import { removeFolder } from '../system/scratch.js';
import { localRunner, type CaseRunner } from '../workers/case-runner.js';
import type { DumpWriter } from '../dump/dump-writer.js';
import { SHOWN_PAGES, type EvidenceReceiver } from '../model/evidence.js';
import { KEPT } from '../execute/capture-case.js';
import { digestSchemeOf, expectationOf } from '../judge/expectations.js';
import { sandboxFor, type Plan } from '../plan/plan.js';
import type { CaseResult } from '../model/results.js';
import type { Settings } from '../plan/settings.js';
import { scheduleCases } from '../workers/schedule-cases.js';

/** How many cases workers can have at a time, unless -j asks for more. */
const QUEUED_CASES = 64;

/** Executes and judges the cases of a run. */
export async function runCases(
  prepared: Plan,
  baseline: Baseline,
  settings: Settings,
  dump?: DumpWriter,
): Promise<CaseResult[]> {
  const { debug, onEvidence, update, strict, repeat, check = false } = settings;
  const sandbox = await prepared.sandbox();
  const cache = (settings.cache ?? true) && !(settings.keepMimeOrder && sandbox.stack.mimeConflicts.length > 0);
  const taskOf = await prepared.taskMaker(prepared.cases);
  const schemeOf = digestSchemeOf(baseline, settings);
  const renderer =
    sandbox.stack.overlays.length > 0 ? sandboxFor({ ...settings, overlays: [] }, sandbox.scratch) : prepared.sandbox;
  const onNote = (text: string) => settings.onEvent?.({ type: 'note', text });
  const local = localRunner(sandbox, { renderer, onNote });
  // However many cases are with the workers, this machine packs and draws only a few at a time.
  const here = pLimit(settings.jobs);
  const settleWith = (runCase: CaseRunner, width?: Pick<Settings, 'jobs' | 'elastic'>) =>
    scheduleCases(prepared, sandbox.stack.name, { ...settings, ...width }, async (name, signal) => {
      const expected = expectationOf(name, baseline);
      const task = { ...taskOf(name), debug, digestScheme: schemeOf(expected) };
      // Each capture writes over the files of the one before, so a failure, which is always the last, is what stays.
      const artifacts = dump && (await sandbox.scratch.folder('artifacts'));
      const keep = onEvidence && (await sandbox.scratch.folder('kept'));
      const order = { task, expected, rules: { update, strict, repeat }, check, cache };
      const result = await runCase(order, { signal, artifacts, keep });
      if (artifacts) await here(() => dump.add(name, artifacts)).finally(() => removeFolder(artifacts));
      if (keep) await here(handOver, result, keep, sandbox, onEvidence, signal).finally(() => removeFolder(keep));
      return result;
    });
  if (settings.queue === undefined) return settleWith(local);
  const { withRemoteRunner } = await import('../workers/queue/remote-runner.js');
  const remote = { url: settings.queue, sandbox, cases: prepared.cases, local, signal: settings.signal, onNote };
  const width = { jobs: Math.max(settings.jobs, QUEUED_CASES), elastic: false };
  return withRemoteRunner(remote, (runCase) => settleWith(runCase, width));
}

async function handOver(
  result: CaseResult,
  kept: string,
  sandbox: Sandbox,
  receive: EvidenceReceiver,
  signal: AbortSignal,
): Promise<void> {
  const [log, output] = [join(kept, KEPT.log), join(kept, KEPT.output)];
  if (!existsSync(log)) return;
  const evidence = { case: result, logFiles: { after: log }, pages: [] };
  if (result.status === 'passed' || result.digest === undefined) return receive(evidence);
  const { withViewer } = await import('../pdl/viewer.js');
  await withViewer(
    sandbox.scratch,
    sandboxedGhostscript(() => Promise.resolve(sandbox), signal),
    async (view) => {
      const job = await view(output);
      const pages = job.pages
        .slice(0, SHOWN_PAGES)
        .map((_, index) => ({ number: index + 1, after: job.page(index)?.picture }));
      await receive({ ...evidence, pages });
    },
  );
}
