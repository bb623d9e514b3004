import { randomUUID } from 'node:crypto';
import { once, setMaxListeners } from 'node:events';
import { accessSync, constants } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import { readPpdBytes } from '../../corpus/read-ppd-file.js';
import type { Sandbox } from '../../stack/sandbox.js';
import { SetupError } from '../../system/setup-error.js';
import type { CaseRequest, CaseRunner } from '../case-runner.js';
import type { CaseName } from '../../model/case.js';
import type { Persona } from '../../../fake-printer/index.js';
import { Inbox } from './inbox.js';
import { InputSender } from './inputs.js';
import { withConnection, type Connection } from './connection.js';
import type { JobData } from './protocol.js';
import { WorkerRegistry } from './worker-registry.js';
import { HEARTBEAT_MS, LEASE_MS, PREFIX, RunKeys, RUNS } from './run-keys.js';
import { setupOf } from './setup.js';

/** The longest wait for a message, during which the connection does nothing else. */
const LISTEN_SECONDS = 0.25;

export interface RemoteOptions {
  url: string;
  sandbox: Sandbox;
  /** All cases of the run. */
  cases: readonly CaseName[];
  /** For the few cases that cannot be sent. */
  local: CaseRunner;
  signal?: AbortSignal;
  onNote(text: string): void;
}

/** Offers a run to the workers while `work` runs, and leaves nothing of it in Redis. */
export function withRemoteRunner<T>(options: RemoteOptions, work: (runner: CaseRunner) => Promise<T>): Promise<T> {
  const { url, sandbox, signal, onNote } = options;
  return withConnection(url, signal, (connection) =>
    withConnection(url, signal, async (listener) => {
      const offer = JSON.stringify(await setupOf(sandbox, signal));
      const keys = new RunKeys(connection.redis, randomUUID());
      const queue = new Queue<JobData>(keys.id, { connection: connection.redis, prefix: PREFIX });
      // `withConnection` reports connection errors.
      queue.on('error', () => undefined);
      const inbox = new Inbox(sandbox.scratch, sandbox.stack.overlayUse);
      const finished = new AbortController();
      setMaxListeners(0, finished.signal);
      // Workers should stop at once, while the run may take some time to end.
      const remove = () => void connection.redis.del(keys.offer).catch(() => undefined);
      signal?.addEventListener('abort', remove);
      let loops: Promise<void>[] = [];
      try {
        await queue.waitUntilReady();
        await connection.redis.set(keys.offer, offer, 'PX', LEASE_MS);
        loops = [
          keepAlive(connection, keys, new WorkerRegistry(connection.address, onNote), finished.signal),
          readMessages(listener, keys, inbox, finished.signal),
        ].map((loop) => loop.catch((error: unknown) => finished.abort(error)));
        return await work(remoteRunner(options, keys, queue, inbox, finished.signal));
      } finally {
        signal?.removeEventListener('abort', remove);
        finished.abort();
        await Promise.all(loops);
        await queue.close();
        // What is left expires, so losing the server now must not fail the run.
        await keys.remove().catch(() => undefined);
      }
    }),
  );
}

function remoteRunner(
  { sandbox, cases, local }: RemoteOptions,
  keys: RunKeys,
  queue: Queue<JobData>,
  inbox: Inbox,
  finished: AbortSignal,
): CaseRunner {
  const sender = new InputSender(keys);
  const casesLeft = new Map<string, number>();
  for (const { ppd } of cases) casesLeft.set(ppd, (casesLeft.get(ppd) ?? 0) + 1);
  let personaFile: Promise<string> | undefined;
  async function savePersona(persona: Persona): Promise<string> {
    const path = join(await sandbox.scratch.folder('persona'), 'persona.json');
    await writeFile(path, JSON.stringify(persona));
    return path;
  }
  let count = 0;

  return async (request, options) => {
    const { printer, docFile, persona, decoders: own, ...task } = request.task;
    if (!printer || !canSend(printer.path, request)) return local(request, options);
    const { signal, dumpFilesFolder, filesFolder } = options;
    const jobId = `case-${++count}`;
    const inputs = {
      printer: await sender.send(printer.path),
      doc: await sender.send(docFile),
      persona: persona && (await sender.send(await (personaFile ??= savePersona(persona)))),
    };
    const sent = own?.map(async ({ programFile, ...rest }) => ({
      ...rest,
      file: programFile === undefined ? undefined : await sender.send(programFile),
    }));
    const decoders = sent && (await Promise.all(sent));
    signal?.throwIfAborted();
    const pendingResult = inbox.expect(jobId, task, { dumpFilesFolder, filesFolder });
    const folders = (['dumpFilesFolder', 'filesFolder'] as const).filter((folder) => options[folder]);
    const data = { ...request, task, printerKind: printer.kind, inputs, decoders, folders };
    await queue.add('case', data, { jobId, removeOnComplete: true });
    await keys.renew([jobId]);
    const result = await unlessAborted(pendingResult, AbortSignal.any([finished, ...(signal ? [signal] : [])]));
    await keys.redis.sadd(keys.done, jobId);
    const left = (casesLeft.get(task.ppd) ?? 0) - 1;
    casesLeft.set(task.ppd, left);
    if (left === 0) await sender.remove(printer.path);
    return result;
  };
}

/** False if it is unreadable, or if a check would read the files that it includes. */
function canSend(path: string, { check }: CaseRequest): boolean {
  try {
    accessSync(path, constants.R_OK);
    return !check || !readPpdBytes(path).includes('*Include');
  } catch {
    return false;
  }
}

async function keepAlive(
  { redis, address }: Connection,
  keys: RunKeys,
  workers: WorkerRegistry,
  signal: AbortSignal,
): Promise<void> {
  for (;;) {
    if ((await redis.pexpire(keys.offer, LEASE_MS)) === 0) {
      const causes = `it was emptied, or this process was paused for ${LEASE_MS / 1000} s`;
      throw new SetupError(`The Redis server at ${address} has forgotten this run: ${causes}. Run again.`);
    }
    await redis.sadd(RUNS, keys.id);
    await keys.renew();
    workers.update(await redis.hgetall(keys.workers));
    await sleep(HEARTBEAT_MS, undefined, { signal });
  }
}

async function readMessages(
  { redis, lost }: Connection,
  keys: RunKeys,
  inbox: Inbox,
  signal: AbortSignal,
): Promise<void> {
  while (!signal.aborted) {
    const popped = await redis.blpopBuffer(keys.inbox, LISTEN_SECONDS).catch((error: unknown) => {
      throw lost.aborted ? lost.reason : error;
    });
    if (popped) await inbox.read(popped[1]);
  }
}

function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  signal.throwIfAborted();
  return Promise.race([promise, once(signal, 'abort').then(() => Promise.reject<T>(signal.reason))]);
}
