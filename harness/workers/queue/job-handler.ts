import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { CASE_FILES } from '../../model/task.js';
import type { Sandbox } from '../../stack/sandbox.js';
import { removeFolder } from '../../system/scratch.js';
import type { CaseRunner } from '../case-runner.js';
import { caseTitle } from '../../model/case.js';
import { readPersona } from '../../suite/persona-file.js';
import { sendResult } from './send-result.js';
import { inputFetcher } from './inputs.js';
import { JOB, parseMessage, type Folders } from './protocol.js';
import type { RunKeys } from './run-keys.js';
import type { JobHandler } from './take-jobs.js';

/** Turns a job of the queue into a case on this machine, and sends back its result and files. */
export async function jobHandler(
  keys: RunKeys,
  { scratch, stack }: Sandbox,
  runCase: CaseRunner,
  note: (text: string) => void,
): Promise<JobHandler> {
  const fetchInput = inputFetcher(keys, await scratch.folder('inputs'));
  return async (job, data, signal) => {
    const parsed = parseMessage(JOB, JSON.stringify(data), 'A case');
    const { printerKind, inputs, decoders, folders: wanted, ...request } = parsed;
    const own = decoders?.map(async ({ file, ...rest }) => ({
      ...rest,
      programFile: file && (await fetchInput(file)),
    }));
    const task = {
      ...request.task,
      printer: { kind: printerKind, path: await fetchInput(inputs.printer) },
      docFile: await fetchInput(inputs.doc),
      persona: inputs.persona && (await readPersona(await fetchInput(inputs.persona))),
      decoders: own && (await Promise.all(own)),
    };
    const folders: Folders = {};
    try {
      for (const folder of wanted) folders[folder] ??= await scratch.folder(folder);
      note(`printing ${caseTitle(task)}`);
      const result = await runCase({ ...request, task }, { ...folders, signal });
      // Outputs that passed are nearly all the bytes, and are seldom needed.
      const isNeeded = result.status !== 'passed' || request.needs.output || result.expected !== undefined;
      if (folders.filesFolder && !isNeeded) await rm(join(folders.filesFolder, CASE_FILES.output), { force: true });
      await sendResult(keys, job, { result, overlayUse: stack.overlayUse.report() }, folders, signal);
    } finally {
      await Promise.all(Object.values(folders).map(removeFolder));
    }
  };
}
