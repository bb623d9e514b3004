import { existsSync } from 'node:fs';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { findRenamed } from '../corpus/renamed.js';
import type { DumpWriter } from '../dump/dump-writer.js';
import { expectationOf, hashAlgorithmChooser } from '../judge/expectations.js';
import { rowName, type CaseName } from '../model/case.js';
import type { CaseResult } from '../model/results.js';
import { CASE_FILES } from '../model/task.js';
import type { Context } from '../plan/context.js';
import { taskMaker, type Plan } from '../plan/plan.js';
import type { Settings } from '../plan/settings.js';
import type { Sandbox } from '../stack/sandbox.js';
import type { Baseline } from '../suite/baseline.js';
import { hasKeptOutput } from '../suite/kept-outputs.js';
import { findSnapshot } from '../suite/snapshots.js';
import { removeFolder } from '../system/scratch.js';
import { localRunner, type CaseRunner } from '../workers/case-runner.js';
import { scheduleCases } from '../workers/schedule-cases.js';
import { AttachmentCollector } from './attachments.js';
import type { explainResult } from './explain-result.js';

/** The most cases that are sent to remote workers at once, unless -j asks for more. */
const QUEUED_CASES = 64;

interface CaseSettings extends Pick<Settings, 'suite' | 'job' | 'pool' | 'rules' | 'debug' | 'check' | 'digests'> {
  cache: boolean;
  queue?: string;
  dump?: DumpWriter;
  attachments?: AttachmentCollector;
  isOtherStack: boolean;
}

/** Prints and judges the cases of a plan, here or on workers, and explains those that fail. */
export async function runCases(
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
        stored && !task.printer && !rules.update ? await findSuccessor(name, stored, sandbox, signal) : undefined;
      if (successor) task.printer = { kind: 'ppd', path: successor.file };
      // Each capture overwrites the files of the one before. A failed capture is always the last, so its files stay.
      const dumpFilesFolder = dump && (await scratch.folder('dump-files'));
      const needsFiles =
        onEvidence || attachments?.keepsOutputs || (stored && hasKeptOutput(stored.folder, stored.digest));
      const filesFolder = needsFiles ? await scratch.folder('kept') : undefined;
      const needs = (await attachments?.needs(expected)) ?? { snapshot: false, output: false };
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
          { recorded, filesFolder, sandbox, task },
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

/** For a PPD that the stack no longer has: the one that it has for the model in the snapshot, under another name. */
async function findSuccessor(
  name: CaseName,
  { folder, digest }: { folder: string; digest: string },
  sandbox: Sandbox,
  signal: AbortSignal,
): Promise<{ name: string; file: string } | undefined> {
  const snapshot = await findSnapshot(folder, rowName(name), digest);
  return 'problem' in snapshot ? undefined : findRenamed(name.ppd, snapshot.model, sandbox, signal);
}

/** The case fails even if the other PPD prints the same bytes, since the suite names a PPD that is gone. */
function withSuccessor(result: CaseResult, successor: string): CaseResult {
  const note = `the PPD is now called ${successor}`;
  if (result.change) return { ...result, change: { ...result.change, words: [...result.change.words, note] } };
  if (result.status !== 'passed') return { ...result, message: `${result.message}; ${note}` };
  const message = `${note}, and prints the same bytes; give the suite the new name, and record it with -u`;
  return { ...result, status: 'failed', reason: 'invalid-ppd', message };
}
