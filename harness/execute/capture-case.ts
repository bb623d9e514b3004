import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import type { PrintedJob } from '../cups/printed-job.js';
import type { CheckResult } from '../model/finding.js';
import { CASE_FILES, type Capture } from '../model/task.js';
import { secondsSince } from '../system/seconds.js';
import { saveArtifacts, saveInputs } from './artifacts.js';
import { debugJob, replayInputs } from './debug.js';
import type { PrintedCase } from './print-case.js';

export interface CaptureOptions {
  signal?: AbortSignal;
  /** A folder for the case's files in a dump. */
  dumpFilesFolder?: string;
  /** A folder to move the output and the log into, as they are. */
  filesFolder?: string;
}

export interface CaptureSteps {
  check?(printed: PrintedCase & { job: PrintedJob }): Promise<CheckResult>;
  /** Is called while the case's files are still there. */
  inspect?(printed: PrintedCase): Promise<void>;
}

/** Does all that needs the files of a printed case (the replay, the check, saving them), and releases it. */
export async function captureCase(
  printed: PrintedCase,
  { signal, dumpFilesFolder, filesFolder }: CaptureOptions,
  { check, inspect }: CaptureSteps = {},
): Promise<Capture> {
  const { task, capture, job } = printed;
  const started = performance.now() - capture.seconds * 1000;
  try {
    if (dumpFilesFolder) await saveInputs(dumpFilesFolder, task);
    if (!job) return capture;
    const debugged = task.debug ? await debugJob(printed, job, signal) : undefined;
    const checked = job.failure || capture.size === 0 ? undefined : await check?.({ ...printed, job });
    await inspect?.(printed);
    if (dumpFilesFolder)
      await saveArtifacts(dumpFilesFolder, job, debugged ?? { inputs: replayInputs(task, job), stages: [] });
    if (filesFolder)
      await Promise.all([
        rename(job.outputFile, join(filesFolder, CASE_FILES.output)),
        rename(job.logFile, join(filesFolder, CASE_FILES.log)),
      ]);
    const replay = { replayMismatch: debugged?.mismatch, replaySize: debugged?.size };
    return { ...capture, ...replay, checked, seconds: secondsSince(started) };
  } finally {
    await printed.release();
  }
}
