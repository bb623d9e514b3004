import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { checkOutput, type CheckResult } from '../check/check-output.js';
import { thumbnailsOf } from '../check/printout.js';
import type { Thumbnail } from '../check/thumbnail.js';
import { loadPpd } from '../corpus/load-ppd.js';
import { printJob, type PrintedJob } from '../cups/print-job.js';
import { Replay } from '../cups/replay.js';
import { digestFile } from '../pdl/digest.js';
import { sandboxedGhostscript } from '../stack/ghostscript.js';
import { ProgramError, programOutput } from '../stack/run-program.js';
import type { Sandbox } from '../stack/sandbox.js';
import { replayInputs } from './debug.js';
import { filterNames, printRequest, type PrintTask } from './capture-case.js';
import { withViewer, type Viewer } from '../pdl/viewer.js';

export type ContentCheck = (task: PrintTask, job: PrintedJob, signal?: AbortSignal) => Promise<CheckResult>;

/** `--check` for the jobs of one sandbox. `renderer` draws documents and outputs, and should be free of the overlays under test. */
export function contentCheck(sandbox: Sandbox, renderer: () => Promise<Sandbox>): ContentCheck {
  const documents = new Map<string, Promise<Thumbnail[]>>();
  return (task, job, signal) => {
    const viewing = <T>(work: (view: Viewer) => Promise<T>) =>
      withViewer(sandbox.scratch, sandboxedGhostscript(renderer, signal), work);
    const { docFile, ppdFile = '', baseOptions, options } = task;
    const drawing =
      documents.get(docFile) ??
      viewing(async (view) => thumbnailsOf(await view(await asItShouldPrint(docFile, await renderer(), signal))));
    documents.set(docFile, drawing);
    return drawing.then((document) =>
      viewing(async (view) =>
        checkOutput({
          ppd: loadPpd(ppdFile),
          options: { ...baseOptions, ...options },
          document,
          filters: filterNames(job),
          outputFile: job.outputFile,
          output: await view(job.outputFile),
          earlierStage: () => earlierStage(sandbox, task, job, view, signal),
          isSameWithout: (option) => isSameWithout(option, sandbox, task, job, signal),
        }),
      ),
    );
  };
}

/** Poppler's reading of a document, which shows a form's answers where Ghostscript would not; failing that, the file. */
async function asItShouldPrint(file: string, sandbox: Sandbox, signal?: AbortSignal): Promise<string> {
  const target = join(await sandbox.scratch.folder('document'), 'reference.pdf');
  try {
    const call = { script: 'pdftocairo -pdf "$INPUTS/a.pdf" -', inputs: { 'a.pdf': file }, signal };
    await pipeline(programOutput(sandbox, call), createWriteStream(target));
    return target;
  } catch (error) {
    if (error instanceof ProgramError) return file;
    throw error;
  }
}

async function earlierStage(sandbox: Sandbox, task: PrintTask, job: PrintedJob, view: Viewer, signal?: AbortSignal) {
  const inputs = replayInputs(task, job);
  if (!inputs) return undefined;
  const replay = new Replay(sandbox, job.workspace, inputs, 'checked');
  const { first = 1, last = 0 } = replay.chains.find(({ isBanner }) => !isBanner) ?? {};
  const runs = [];
  for (let number = first; number < last; number++) {
    const run = await replay.runStage(number, { ...printRequest(task), signal });
    if (run.problem) break;
    runs.unshift(run);
  }
  for (const { name, output } of runs) {
    const decoded = await view(output);
    if (!decoded.undecoded) return { name, view: decoded };
  }
  return undefined;
}

async function isSameWithout(option: string, sandbox: Sandbox, task: PrintTask, job: PrintedJob, signal?: AbortSignal) {
  const options = Object.fromEntries(
    Object.entries({ ...task.baseOptions, ...task.options }).filter(([name]) => name !== option),
  );
  const other = await printJob(sandbox, printRequest({ ...task, baseOptions: {}, options }), signal);
  try {
    return other.failure
      ? undefined
      : (await digestFile(other.outputFile)).digest === (await digestFile(job.outputFile)).digest;
  } finally {
    await other.workspace.remove();
  }
}
