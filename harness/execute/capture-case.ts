import { rename } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { CheckResult } from '../check/check-output.js';
import type { PrintedJob, PrintRequest } from '../cups/print-job.js';
import { digestFile, type Digest, type DigestScheme } from '../pdl/digest.js';
import type { Sandbox } from '../stack/sandbox.js';
import { optionWords, type JobOptions } from '../model/job-options.js';
import { secondsSince } from '../system/seconds.js';
import { saveArtifacts, saveInputs } from './artifacts.js';
import { printRecorded } from './print-case.js';
import type { Recording } from '../cache/result-cache.js';
import type { CaseName, Failure } from '../model/case.js';
import type { ContentCheck } from './content-check.js';
import { debugJob, replayInputs } from './debug.js';
import { personaFor, type Persona } from '../suite/persona-file.js';
import { validateTask } from './validate-task.js';

/** All that printing a case depends on, beside the stack. Plain data. */
export interface PrintTask extends CaseName {
  /** Absent if the stack has no PPD of that name. */
  ppdFile?: string;
  docFile: string;
  /** The control's options, which every case has below its own. */
  baseOptions: JobOptions;
  /** In place of the one that the PPD calls for. */
  persona?: Persona;
  timeout: number;
  maxOutput: number;
}

export interface Task extends PrintTask {
  digestScheme: DigestScheme;
  debug: boolean;
}

/** What a case produced. Plain data. */
export interface Capture {
  /** Printing failed. */
  failure?: Failure;
  /** Printing worked, but running its filters again did not give the same. */
  replayMismatch?: string;
  replaySize?: number;
  crash?: PrintedJob['crash'];
  checked?: CheckResult;
  digest?: string;
  formerDigests?: string[];
  size: number;
  filters: string[];
  /** The job's `STATE:` and `PAGE:` messages. */
  states?: string[];
  pages?: string[];
  seconds: number;
  filterSeconds?: Record<string, number>;
}

export interface ExecuteOptions {
  signal?: AbortSignal;
  /** A folder in which to keep the output, the log and the replay. */
  artifacts?: string;
  /** A folder to move the output and the log into, as they are. */
  keep?: string;
  check?: ContentCheck;
  recording?: Recording;
}

export const KEPT = { output: 'output', log: 'log' };

export async function execute(
  sandbox: Sandbox,
  task: Task,
  { signal, artifacts, keep, check, recording }: ExecuteOptions = {},
): Promise<Capture> {
  const started = performance.now();
  if (artifacts) await saveInputs(artifacts, task);
  const failure = validateTask(sandbox, task);
  if (failure) return { failure, size: 0, filters: [], seconds: 0 };
  const request = printRequest(task);
  const job = await printRecorded(sandbox, request, signal, recording);
  try {
    const digest = await digestFile(job.outputFile, task.digestScheme);
    const debugged = task.debug ? await debugJob(sandbox, task, job, { ...request, signal }) : undefined;
    const checked = job.failure || digest.size === 0 ? undefined : await check?.(task, job, signal);
    if (artifacts) await saveArtifacts(artifacts, job, debugged ?? { inputs: replayInputs(task, job), stages: [] });
    if (keep)
      await Promise.all([rename(job.outputFile, join(keep, KEPT.output)), rename(job.logFile, join(keep, KEPT.log))]);
    return {
      ...captureOf(job, digest, started),
      replayMismatch: debugged?.mismatch,
      replaySize: debugged?.size,
      checked,
    };
  } finally {
    await job.workspace.remove();
  }
}

export function filterNames({ log }: Pick<PrintedJob, 'log'>): string[] {
  return log.filters.map(({ path }) => basename(path));
}

export function captureOf(
  { failure, crash, log, filterSeconds }: PrintedJob,
  { digest, size, formerDigests }: Digest,
  started: number,
): Capture {
  return {
    failure,
    crash,
    digest: failure ? undefined : digest,
    formerDigests,
    size,
    filters: filterNames({ log }),
    states: log.states,
    pages: log.pages,
    seconds: secondsSince(started),
    filterSeconds,
  };
}

export function printRequest(task: PrintTask): PrintRequest {
  return {
    ppdFile: task.ppdFile ?? '',
    documentFile: task.docFile,
    documentName: task.doc,
    options: [...optionWords(task.baseOptions), ...optionWords(task.options)],
    persona: personaFor(task.ppdFile ?? '', task.persona),
    timeoutSeconds: task.timeout,
    maxOutputBytes: task.maxOutput * 2 ** 20,
  };
}
