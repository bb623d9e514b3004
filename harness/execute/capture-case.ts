import { createReadStream, createWriteStream } from 'node:fs';
import { chmod, copyFile, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { readPpdBytes } from '../corpus/read-ppd-file.js';
import type { PrintedJob } from '../cups/printed-job.js';
import { ENDINGS } from '../cups/replay-script.js';
import { ARTIFACT } from '../dump/layout.js';
import type { CheckResult } from '../model/finding.js';
import { CASE_FILES, type Capture, type CaseTask } from '../model/task.js';
import { orUndefined } from '../system/or-undefined.js';
import { secondsSince } from '../system/seconds.js';
import { debugJob, replayInputs, type Debugged } from './debug.js';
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

/** Saves what a person needs to look into a case, in the formats of a dump. */
async function saveArtifacts(folder: string, job: PrintedJob, { inputs, stages }: Debugged): Promise<void> {
  const path = (ending: string) => join(folder, `${ARTIFACT}${ending}`);
  await gzipFile(job.outputFile, path(`${ENDINGS.output}.gz`));
  await copyFile(job.logFile, path('.log'));
  if (job.generatedPpdFile) await copyFile(job.generatedPpdFile, path(ENDINGS.ppd));
  if (inputs) await writeFile(path('.sh'), inputs.script, { mode: 0o755 });
  for (const [index, { output, errors }] of stages.entries()) {
    await gzipFile(output, path(`${ENDINGS.output}${index + 1}.gz`));
    await copyFile(errors, path(`${ENDINGS.errors}${index + 1}`));
  }
}

/** Saves a case's document and printer file, even if it was never printed, since another stack may print it. */
async function saveInputs(folder: string, { printer, docFile }: CaseTask): Promise<void> {
  await copyFile(docFile, join(folder, `${ARTIFACT}${ENDINGS.document}`));
  await chmod(join(folder, `${ARTIFACT}${ENDINGS.document}`), 0o644);
  const ppd = printer && (await readFile(printer.path).catch(() => undefined));
  const ending = printer?.kind === 'ppd' ? ENDINGS.ppd : ENDINGS.attributes;
  if (ppd) await writeFile(join(folder, `${ARTIFACT}${ending}`), orUndefined(() => readPpdBytes(printer.path)) ?? ppd);
}

// Raster is mostly blank, so the fastest level compresses nearly as well as the others.
function gzipFile(source: string, target: string): Promise<void> {
  return pipeline(
    createReadStream(source, { highWaterMark: 1 << 20 }),
    createGzip({ level: 1, chunkSize: 1 << 18 }),
    createWriteStream(target),
  );
}
