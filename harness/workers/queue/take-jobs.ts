import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker, type Job } from 'bullmq';
import type { LimitFunction } from 'p-limit';
import { HEARTBEAT_MS, PREFIX, type RunKeys } from './run-keys.js';

/** The first complete result wins, so an expired job lock only duplicates work. */
const LOCK_MS = 4000;
const IDLE_MS = 100;

export type JobHandler = (id: string, data: unknown, signal: AbortSignal) => Promise<void>;

/**
 * Works on a run's jobs until `callerSignal` or an exception ends it, and puts unfinished ones back in the queue. Each is
 * fetched only when a slot is free: BullMQ's own loop would hold jobs of one run while the slots are busy with another.
 */
export async function takeJobs(
  keys: RunKeys,
  slots: LimitFunction,
  handle: JobHandler,
  callerSignal: AbortSignal,
): Promise<void> {
  const options = { prefix: PREFIX, lockDuration: LOCK_MS, stalledInterval: HEARTBEAT_MS, maxStalledCount: 1e6 };
  const worker = new Worker<unknown>(keys.id, null, { ...options, connection: keys.redis });
  // The connection reports a lost server. The only other error is a lost lock, whose job another worker has.
  const ignore = () => undefined;
  worker.on('error', ignore);
  const failure = new AbortController();
  const signal = AbortSignal.any([callerSignal, failure.signal]);
  setMaxListeners(0, signal);
  const locks = new Map<string, string>();

  async function workOn(job: Job<unknown>, id: string): Promise<void> {
    const token = () => locks.get(id) ?? '';
    const timer = setInterval(() => void job.extendLock(token(), LOCK_MS).catch(ignore), HEARTBEAT_MS);
    const isDone = async () => (await keys.redis.sismember(keys.done, id)) === 1;
    try {
      if (!(await isDone())) {
        await handle(id, job.data, signal).catch(async (error: unknown) => {
          // The inputs of a case that another worker has finished may be gone, which is no error.
          if (!(await isDone())) throw error;
        });
      }
      await job.moveToCompleted(undefined, token(), false).catch(ignore);
    } catch (error) {
      failure.abort(error);
      await job.moveToWait(token()).catch(ignore);
    } finally {
      clearInterval(timer);
      locks.delete(id);
    }
  }

  async function takeOne(onFetched: (found: boolean) => void): Promise<void> {
    const token = randomUUID();
    const job = signal.aborted ? undefined : await worker.getNextJob(token, { block: false });
    onFetched(job !== undefined);
    if (job?.id === undefined) return;
    // After a pause, a worker may be given a job that it is still working on.
    const isNew = !locks.has(job.id);
    locks.set(job.id, token);
    if (isNew) await workOn(job, job.id);
  }

  const running = new Set<Promise<unknown>>();
  try {
    await worker.waitUntilReady();
    await worker.startStalledCheckTimer();
    while (!signal.aborted) {
      const found = await new Promise<boolean>((onFetched) => {
        const task = slots(takeOne, onFetched)
          .catch((error: unknown) => {
            failure.abort(error);
            onFetched(false);
          })
          .finally(() => running.delete(task));
        running.add(task);
      });
      if (!found) await sleep(IDLE_MS);
    }
    await Promise.all(running);
  } finally {
    await worker.close(true);
  }
  if (!callerSignal.aborted) failure.signal.throwIfAborted();
}
