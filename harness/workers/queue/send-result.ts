import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { OverlayReport } from '../../stack/overlay-use.js';
import { hashOfFile } from '../../system/content-hash.js';
import type { CaseOutcome } from '../../model/results.js';
import { CHUNK_BYTES, type Folder, type Folders, type WorkerMessage, type SentFile } from './protocol.js';
import type { RunKeys } from './run-keys.js';

/** With this many messages unread, senders wait: so Redis holds only some megabytes, whatever the size of the outputs. */
const MAX_UNREAD = 16;
const RETRY_MS = 10;

/** Sends the coordinator the files of one attempt at a case, and then its result. */
export async function sendResult(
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
