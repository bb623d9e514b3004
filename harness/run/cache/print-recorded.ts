import { describeEnding } from '../../cups/diagnose.js';
import { printJob, type PrintedJob, type PrintRequest } from '../../cups/print-job.js';
import type { Sandbox } from '../../stack/sandbox.js';
import type { Recording } from './result-cache.js';

/** Prints a job, under the eyes of the cache if there is a recording. */
export async function printRecorded(
  sandbox: Sandbox,
  request: PrintRequest,
  signal?: AbortSignal,
  recording?: Recording,
): Promise<PrintedJob> {
  const job = await printJob(sandbox, { ...request, trace: recording?.trace }, signal);
  if (!recording) return job;
  // A driver built with a sanitizer refuses to be traced, and says so. That is no fault of the driver.
  if (job.log.messages.some(({ text }) => /\bptrace\b/.test(text))) {
    await job.cell.remove();
    return printJob(sandbox, request, signal);
  }
  await recording.collect(job.logFile);
  // Tracing holds up threads, and so brings out a race more often. It also shows the crash that a wrapper hides.
  const crashes = recording.trace.crashes.map(
    ({ program, signal }) => `${program} ${describeEnding({ kind: 'signal', signal })}`,
  );
  return { ...job, crash: crashes.join('; ') || undefined };
}
