import { accessSync, constants } from 'node:fs';
import { basename } from 'node:path';
import { printJob } from '../cups/print-job.js';
import { digestFile } from '../pdl/digest.js';
import type { Sandbox } from '../stack/sandbox.js';
import { optionWords } from '../suite/job-options.js';
import { messageOf } from '../system/setup-error.js';
import type { CaseName, Failure } from './case.js';

/** All that executing a case depends on, beside the stack. Plain data. */
export interface Task extends CaseName {
  /** Absent if the stack has no PPD of that name. */
  ppdFile?: string;
  docFile: string;
  timeout: number;
  maxOutput: number;
}

/** What a case produced. Plain data. */
export interface Capture {
  failure?: Failure;
  digest?: string;
  size: number;
  filters: string[];
  seconds: number;
}

export async function execute(sandbox: Sandbox, task: Task, signal?: AbortSignal): Promise<Capture> {
  const started = performance.now();
  const problem = ppdProblem(sandbox, task.ppdFile);
  if (problem || !task.ppdFile)
    return { failure: { reason: 'invalid-ppd', message: problem }, size: 0, filters: [], seconds: 0 };
  const request = {
    ppdFile: task.ppdFile,
    documentFile: task.docFile,
    documentName: task.doc,
    options: optionWords(task.options),
    timeoutSeconds: task.timeout,
    maxOutputBytes: task.maxOutput * 2 ** 20,
  };
  const job = await printJob(sandbox, request, signal);
  try {
    const { digest, size } = await digestFile(job.outputFile);
    return {
      failure: job.failure,
      digest: job.failure ? undefined : digest,
      size,
      filters: job.log.filters.map(({ path }) => basename(path)),
      seconds: Math.round(performance.now() - started) / 1000,
    };
  } finally {
    await job.cell.remove();
  }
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
