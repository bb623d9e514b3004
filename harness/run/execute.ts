import { accessSync, constants } from 'node:fs';
import { basename } from 'node:path';
import { printJob, type PrintRequest } from '../cups/print-job.js';
import { digestFile, type DigestScheme } from '../pdl/digest.js';
import type { Sandbox } from '../stack/sandbox.js';
import { optionWords, type JobOptions } from '../suite/job-options.js';
import { messageOf } from '../system/setup-error.js';
import { saveArtifacts } from './artifacts.js';
import type { CaseName, Failure } from './case.js';
import { debugJob, replayInputs } from './debug.js';

/** All that executing a case depends on, beside the stack. Plain data. */
export interface Task extends CaseName {
  /** Absent if the stack has no PPD of that name. */
  ppdFile?: string;
  docFile: string;
  /** The control's options, which every case has below its own. */
  baseOptions: JobOptions;
  digestScheme: DigestScheme;
  debug: boolean;
  timeout: number;
  maxOutput: number;
}

/** What a case produced. Plain data. */
export interface Capture {
  /** Printing failed. */
  failure?: Failure;
  /** Printing worked, but running its filters again did not give the same. */
  replayMismatch?: string;
  digest?: string;
  size: number;
  filters: string[];
  seconds: number;
}

export interface ExecuteOptions {
  signal?: AbortSignal;
  /** A folder in which to keep the output, the log and the replay. */
  artifacts?: string;
}

export async function execute(
  sandbox: Sandbox,
  task: Task,
  { signal, artifacts }: ExecuteOptions = {},
): Promise<Capture> {
  const started = performance.now();
  const problem = ppdProblem(sandbox, task.ppdFile);
  if (problem) return { failure: { reason: 'invalid-ppd', message: problem }, size: 0, filters: [], seconds: 0 };
  const request = printRequest(task);
  const job = await printJob(sandbox, request, signal);
  try {
    const { digest, size } = await digestFile(job.outputFile, task.digestScheme);
    const debugged = task.debug ? await debugJob(sandbox, task, job, { ...request, signal }) : undefined;
    if (artifacts) await saveArtifacts(artifacts, job, debugged ?? { inputs: replayInputs(task, job), stages: [] });
    return {
      failure: job.failure,
      replayMismatch: debugged?.mismatch,
      digest: job.failure ? undefined : digest,
      size,
      filters: job.log.filters.map(({ path }) => basename(path)),
      seconds: Math.round(performance.now() - started) / 1000,
    };
  } finally {
    await job.cell.remove();
  }
}

function printRequest(task: Task): PrintRequest {
  return {
    ppdFile: task.ppdFile ?? '',
    documentFile: task.docFile,
    documentName: task.doc,
    options: [...optionWords(task.baseOptions), ...optionWords(task.options)],
    timeoutSeconds: task.timeout,
    maxOutputBytes: task.maxOutput * 2 ** 20,
  };
}

function ppdProblem({ stack }: Sandbox, file: string | undefined): string {
  if (file === undefined) return `no driver of the stack ${stack.name} offers this PPD`;
  try {
    accessSync(file, constants.R_OK);
    return '';
  } catch (error) {
    return messageOf(error);
  }
}
