import { availableParallelism, hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { Sandbox, type SandboxOptions } from '../../stack/sandbox.js';
import { withScratch } from '../../system/scratch.js';
import { withConnection } from './connection.js';
import { ID } from './protocol.js';
import { RunKeys, RUNS } from './run-keys.js';
import { serveRun } from './serve-run.js';
import { setupOf } from './setup.js';

const POLL_MS = 250;

export interface WorkerOptions extends SandboxOptions {
  queue: string;
  /** Cases at a time, of all runs together. */
  jobs?: number;
  signal: AbortSignal;
  onNote(text: string): void;
}

/** Serves every run that is offered, until `signal` or the loss of the server ends it. */
export function work({ queue, jobs = availableParallelism(), ...options }: WorkerOptions): Promise<void> {
  const { signal, onNote } = options;
  return withConnection(queue, signal, async ({ redis, address }) => {
    // Reports a wrong flag now, and builds the stack before a run has to wait for it.
    const { stack } = await withScratch(async (scratch) => setupOf(await Sandbox.open(scratch, options), signal));
    const name = `${hostname()}:${process.pid}`;
    onNote(`Worker ${name} takes cases for ${stack} from ${address}, ${jobs} at a time`);
    const worker = { name, slots: pLimit(jobs), options };
    const serving = new Map<string, { stop: AbortController; done: Promise<void> }>();
    const errors: unknown[] = [];
    try {
      while (!signal.aborted) {
        if (errors.length > 0) throw errors[0];
        // An id becomes part of a pattern of keys to remove.
        const listed = (await redis.smembers(RUNS)).filter((id) => ID.safeParse(id).success);
        for (const id of new Set([...listed, ...serving.keys()])) {
          const keys = new RunKeys(redis, id);
          const served = serving.get(id);
          if (await keys.isOver()) {
            if (served) served.stop.abort();
            else await keys.remove();
          } else if (!served) {
            const stop = new AbortController();
            const done = serveRun(keys, worker, stop.signal)
              .catch((error: unknown) => void errors.push(error))
              .finally(() => serving.delete(id));
            serving.set(id, { stop, done });
          }
        }
        await sleep(POLL_MS, undefined, { signal }).catch(() => undefined);
      }
    } finally {
      for (const { stop } of serving.values()) stop.abort();
      await Promise.all([...serving.values()].map(({ done }) => done));
    }
  });
}
