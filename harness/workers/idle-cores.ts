import { readFileSync } from 'node:fs';

const INTERVAL_MS = 100;
const MS_PER_TICK = 10;
/** Limits the memory that is needed if all cases wake at once. */
const MAX_PER_CORE = 8;

/**
 * Raises a pool's concurrency while half a core or more is idle, and lowers it again when none is: some drivers sleep for
 * seconds between their status queries to the printer. Returns a function that stops polling.
 */
export function fillIdleCores(pool: { concurrency: number; readonly activeCount: number }): () => void {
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
