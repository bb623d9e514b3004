import { describeEnding } from '../cups/diagnose.js';
import { printJob, type PrintedJob, type PrintRequest } from '../cups/print-job.js';
import { FileTrace } from '../stack/file-trace.js';
import { PINNED_PATHS } from '../stack/runtime.js';
import type { Sandbox } from '../stack/sandbox.js';
import type { Recording } from '../cache/result-cache.js';

/** Prints a job, under strace if the result may be cached or an overlay has not been seen in use yet. */
export async function printRecorded(
  sandbox: Sandbox,
  request: PrintRequest,
  signal?: AbortSignal,
  recording?: Recording,
): Promise<PrintedJob> {
  const { overlayUse } = sandbox.stack;
  const untraced = async (why: string) => {
    const job = await printJob(sandbox, request, signal);
    overlayUse.untraced ??= why;
    for (const { path } of job.log.filters) overlayUse.noteRead(path);
    return job;
  };
  if (!recording && overlayUse.unused.size === 0) return printJob(sandbox, request, signal);
  const { name, tracingObstacle = () => `--runtime ${name} cannot trace a case.` } = sandbox.runtime;
  const obstacle = tracingObstacle();
  if (obstacle) return untraced(obstacle);

  const trace = recording?.trace ?? new FileTrace(PINNED_PATHS.temporary);
  const job = await printJob(sandbox, { ...request, trace }, signal);
  // A driver built with a sanitizer refuses to be traced, and says so. That is no fault of the driver.
  if (job.log.messages.some(({ text }) => /\bptrace\b/.test(text))) {
    await job.workspace.remove();
    return untraced('a filter refuses to be traced.');
  }
  await (recording ? recording.collect(job.logFile) : trace.read());
  overlayUse.noteAccesses(
    [...trace.accesses].flatMap(([path, kinds]) => [...kinds].map((kind) => [kind, path] as const)),
  );
  if (trace.doubt) overlayUse.untraced ??= `${trace.doubt}.`;
  // Tracing holds up threads, and so brings out a race more often. It also shows the crash that a wrapper hides.
  const crashes = trace.crashes.map(
    ({ program, signal }) => `${program} ${describeEnding({ kind: 'signal', signal })}`,
  );
  return { ...job, crash: crashes.join('; ') || undefined };
}
