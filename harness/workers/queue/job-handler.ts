import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { caseTitle } from '../../model/case.js';
import type { CaseOutcome } from '../../model/results.js';
import { CASE_FILES } from '../../model/task.js';
import type { OverlayReport } from '../../stack/overlay-use.js';
import type { Sandbox } from '../../stack/sandbox.js';
import { readPersona } from '../../suite/persona-file.js';
import { hashOfFile } from '../../system/content-hash.js';
import { removeFolder } from '../../system/scratch.js';
import type { CaseRunner } from '../case-runner.js';
import { inputFetcher } from './inputs.js';
import {
  CHUNK_BYTES,
  JOB,
  parseMessage,
  type Folder,
  type Folders,
  type SentFile,
  type WorkerMessage,
} from './protocol.js';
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

/** With this many messages unread, senders wait: so Redis holds only some megabytes, whatever the size of the outputs. */
const MAX_UNREAD = 16;
const RETRY_MS = 10;

/** Sends the coordinator the files of one attempt at a case, and then its result. */
async function sendResult(
  { redis, inbox }: RunKeys,
  job: string,
  { result, overlayUse }: { result: CaseOutcome; overlayUse: OverlayReport },
  folders: Folders,
  signal: AbortSignal,
): Promise<void> {
  async function send(message: WorkerMessage, bytes: Buffer = Buffer.alloc(0)): Promise<void> {
    while ((await redis.llen(inbox)) >= MAX_UNREAD) await sleep(RETRY_MS, undefined, { signal });
    signal.throwIfAborted();
    await redis.rpush(inbox, Buffer.concat([Buffer.from(`${JSON.stringify(message)}\n`), bytes]));
  }
  const attempt = randomUUID();
  const files: SentFile[] = [];
  for (const [folder, directory] of Object.entries(folders) as [Folder, string][]) {
    for (const name of await readdir(directory)) {
      const path = join(directory, name);
      for await (const chunk of createReadStream(path, { highWaterMark: CHUNK_BYTES }))
        await send({ type: 'chunk', job, attempt, folder, name }, chunk as Buffer);
      files.push({ folder, name, hash: await hashOfFile(path), mode: (await stat(path)).mode & 0o777 });
    }
  }
  await send({ type: 'result', job, attempt, result, files, overlayUse });
}
