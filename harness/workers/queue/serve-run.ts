import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import type { LimitFunction } from 'p-limit';
import { Sandbox, type SandboxOptions } from '../../stack/sandbox.js';
import { withScratch } from '../../system/scratch.js';
import { messageOf } from '../../system/setup-error.js';
import { localRunner } from '../case-runner.js';
import { jobHandler } from './job-handler.js';
import type { WorkerStatus } from './protocol.js';
import { HEARTBEAT_MS, type RunKeys } from './run-keys.js';
import { mismatchOf, setupOf } from './setup.js';
import { takeJobs } from './take-jobs.js';

export interface WorkerContext {
  name: string;
  slots: LimitFunction;
  options: SandboxOptions & { onNote(text: string): void };
}

/**
 * Works on one run until `signal` aborts. A worker with another setup never opens the run's queue. After
 * an error of its own, it returns its cases to the queue and takes no more.
 */
export async function serveRun(keys: RunKeys, context: WorkerContext, signal: AbortSignal): Promise<void> {
  const { redis } = keys;
  const { name } = context;
  const note = (text: string) => context.options.onNote(`Run ${keys.id.slice(0, 8)}: ${text}`);
  const id = randomUUID();
  const status: WorkerStatus = { name, heartbeat: 0 };
  async function heartbeat(): Promise<void> {
    status.heartbeat++;
    await redis.hset(keys.workers, id, JSON.stringify(status));
    await keys.renew();
  }
  await heartbeat();
  // The worker's main loop reports a lost connection.
  const timer = setInterval(() => void heartbeat().catch(() => undefined), HEARTBEAT_MS);
  try {
    const refusal = await joinRun(keys, context, note, signal).catch(
      (error: unknown) => `gives up, through no fault of a PPD: ${messageOf(error).replaceAll('\n', '. ')}`,
    );
    if (signal.aborted || refusal === undefined || (await keys.isOver())) return;
    status.refusal = refusal;
    note(`this worker ${refusal}`);
    await heartbeat();
    if (!signal.aborted) await once(signal, 'abort');
  } finally {
    clearInterval(timer);
    await redis.hdel(keys.workers, id);
    // Removes what this worker wrote after the coordinator had removed the keys.
    if (await keys.isOver()) await keys.remove();
  }
}

/** Returns why it cannot join, if so. The stack is opened again, since it or an overlay may have changed since the last run. */
function joinRun(
  keys: RunKeys,
  { slots, options }: WorkerContext,
  note: (text: string) => void,
  signal: AbortSignal,
): Promise<string | undefined> {
  return withScratch(async (scratch) => {
    const offer = await keys.redis.get(keys.offer);
    if (offer === null) return undefined;
    const sandbox = await Sandbox.open(scratch, { ...options, signal });
    const mismatch = mismatchOf(offer, await setupOf(sandbox, signal));
    if (mismatch) return `refuses: ${mismatch}`;
    note('joined');
    const handle = await jobHandler(keys, sandbox, localRunner(sandbox, note), note);
    await takeJobs(keys, slots, handle, signal);
    note('left');
    return undefined;
  });
}
