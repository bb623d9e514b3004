import { basename } from 'node:path';
import { describeEnding, hiddenAbort } from '../cups/diagnose.js';
import { printJob } from '../cups/print-job.js';
import type { PrintedJob, PrintRequest } from '../cups/printed-job.js';
import { digestFile } from '../digest/digest.js';
import { optionWords } from '../model/job-options.js';
import type { Capture, CaseTask } from '../model/task.js';
import { PINNED_PATHS } from '../stack/runtimes/runtime.js';
import type { Sandbox } from '../stack/sandbox.js';
import { FileTrace } from '../stack/tracers/file-trace.js';
import { secondsSince } from '../system/seconds.js';
import { personaFor } from './choose-persona.js';
import { validateTask } from './validate-task.js';

/** A case that has been printed. Its files last until `release`. */
export interface PrintedCase {
  sandbox: Sandbox;
  task: CaseTask;
  capture: Capture;
  /** Absent if the task was not valid, and so never reached CUPS. */
  job?: PrintedJob;
  /** The files that it used, if it ran under a tracer. */
  trace?: FileTrace;
  /** The case was not printed now, but restored from the cache. */
  isCached?: boolean;
  release(): Promise<void>;
}

/** Prints one case. Everything that prints a case calls this: `run`, `compare`, `--check`, the cache and the workers. */
export async function printCase(
  sandbox: Sandbox,
  task: CaseTask,
  { signal, traced = false }: { signal?: AbortSignal; traced?: boolean } = {},
): Promise<PrintedCase> {
  const started = performance.now();
  const invalid = validateTask(sandbox, task);
  if (invalid) {
    const capture = { failure: invalid, size: 0, filters: [], seconds: 0 };
    return { sandbox, task, capture, release: () => Promise.resolve() };
  }
  const request = printRequest(task);
  const needsTrace = traced || sandbox.stack.sanitized !== undefined || sandbox.stack.overlayUse.unused.size > 0;
  const { job, trace } = needsTrace
    ? await printTraced(sandbox, request, signal)
    : { job: await printJob(sandbox, request, signal) };
  const { failure, log, size, filterSeconds } = job;
  const { digest, formerDigests } = await digestFile(job.outputFile, task.digestScheme);
  const crashes = trace?.crashes.map(
    (each) => `${each.program} ${describeEnding({ kind: 'signal', signal: each.signal })}`,
  );
  const capture = {
    failure,
    crash: crashes?.join('; ') || undefined,
    digest: failure ? undefined : digest,
    formerDigests,
    size,
    filters: log.filters.map(({ path }) => basename(path)),
    states: log.states,
    pages: log.pages,
    seconds: secondsSince(started),
    filterSeconds,
  };
  return { sandbox, task, capture, job, trace, release: job.workspace.remove };
}

export function printRequest(task: CaseTask): PrintRequest {
  const { printer = { kind: 'ppd', path: '' } } = task;
  return {
    printer,
    documentFile: task.docFile,
    documentName: task.doc,
    options: [...optionWords(task.baseOptions), ...optionWords(task.options)],
    persona: personaFor(printer.path, task.persona),
    timeoutSeconds: task.timeout,
    maxOutputBytes: task.maxOutput * 2 ** 20,
  };
}

/** Prints under a tracer where that is possible, and notes which overlays the job used. */
async function printTraced(
  sandbox: Sandbox,
  request: PrintRequest,
  signal?: AbortSignal,
): Promise<{ job: PrintedJob; trace?: FileTrace }> {
  const { overlayUse } = sandbox.stack;
  const untraced = async (why: string) => {
    const job = await printJob(sandbox, request, signal);
    overlayUse.untraced ??= why;
    for (const { path } of job.log.filters) overlayUse.noteRead(path);
    return { job };
  };
  const { name, whyCannotTrace = () => `--runtime ${name} cannot trace a case.` } = sandbox.runtime;
  const problem = whyCannotTrace();
  if (problem) return untraced(problem);

  const trace = new FileTrace(PINNED_PATHS.temporary);
  const job = await printJob(sandbox, { ...request, trace }, signal);
  // A driver that turns on LeakSanitizer's check fails under a tracer, and says so.
  if (job.log.messages.some(({ text }) => /\bptrace\b/.test(text))) {
    await job.workspace.remove();
    return untraced('a filter refuses to be traced.');
  }
  await trace.read();
  job.failure ??= hiddenAbort(trace, sandbox.stack.sanitized);
  for (const [path, kinds] of trace.accesses) overlayUse.noteAccesses([...kinds].map((kind) => [kind, path]));
  if (trace.incomplete) overlayUse.untraced ??= `${trace.incomplete}.`;
  return { job, trace };
}
