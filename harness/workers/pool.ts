import { setMaxListeners } from 'node:events';
import { readFileSync } from 'node:fs';
import pLimit from 'p-limit';

export interface PoolSize {
  jobs: number;
  /** More than `jobs` may run while cores are idle. */
  elastic: boolean;
}

/** A cancelled item gives undefined. The first exception cancels the rest, and is thrown once nothing runs any more. */
export async function inPool<Item, Result>(
  items: readonly Item[],
  { jobs, elastic }: PoolSize,
  work: (item: Item, signal: AbortSignal) => Promise<Result>,
  callerSignal?: AbortSignal,
): Promise<(Result | undefined)[]> {
  const failure = new AbortController();
  const signal = AbortSignal.any([failure.signal, ...(callerSignal ? [callerSignal] : [])]);
  setMaxListeners(0, signal);
  const attempt = async (item: Item) => {
    try {
      return signal.aborted ? undefined : await work(item, signal);
    } catch (error) {
      if (!signal.aborted) failure.abort(error);
      return undefined;
    }
  };
  const limit = pLimit(jobs);
  const stopFilling = elastic ? fillIdleCores(limit) : undefined;
  const results = await Promise.all(items.map((item) => limit(attempt, item)));
  stopFilling?.();
  failure.signal.throwIfAborted();
  return results;
}

const INTERVAL_MS = 100;
const MS_PER_TICK = 10;
/** Limits the memory that is needed if all cases wake at once. */
const MAX_PER_CORE = 8;

/**
 * Raises a pool's concurrency while half a core or more is idle, and lowers it again when none is: some drivers sleep for
 * seconds between their status queries to the printer. Returns a function that stops polling.
 */
function fillIdleCores(pool: { concurrency: number; readonly activeCount: number }): () => void {
  const minimum = pool.concurrency;
  let last = sample();
  const timer = setInterval(() => {
    const now = sample();
    const idleCores = (now.idleMs - last.idleMs) / (now.atMs - last.atMs);
    last = now;
    pool.concurrency =
      idleCores >= 0.5
        ? Math.min(pool.concurrency + 1, minimum * MAX_PER_CORE)
        : Math.max(minimum, pool.activeCount - 1);
  }, INTERVAL_MS).unref();
  return () => clearInterval(timer);
}

function sample(): { idleMs: number; atMs: number } {
  const ticks = Number(readFileSync('/proc/stat', 'latin1').split(/ +/, 5)[4]);
  return { idleMs: ticks * MS_PER_TICK, atMs: performance.now() };
}
