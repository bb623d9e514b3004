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
  return job;
}
