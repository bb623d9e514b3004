import { readFileSync } from 'node:fs';

const INTERVAL_MS = 200;
const MS_A_TICK = 10;
/** Bounds the memory of cases that all wake at once. */
const MAX_PER_CORE = 4;

/**
 * Widens a pool while half a core or more stands idle, and narrows it again when none does: some drivers sleep for
 * seconds between their questions to the printer. Gives what ends the watch.
 */
export function fillIdleCores(pool: { concurrency: number; readonly activeCount: number }): () => void {
  const least = pool.concurrency;
  let last = sample();
  const timer = setInterval(() => {
    const now = sample();
    const idleCores = (now.idleMs - last.idleMs) / (now.atMs - last.atMs);
    last = now;
    pool.concurrency =
      idleCores >= 0.5 ? Math.min(pool.concurrency + 1, least * MAX_PER_CORE) : Math.max(least, pool.activeCount - 1);
  }, INTERVAL_MS).unref();
  return () => clearInterval(timer);
}

function sample(): { idleMs: number; atMs: number } {
  const ticks = Number(readFileSync('/proc/stat', 'latin1').split(/ +/, 5)[4]);
  return { idleMs: ticks * MS_A_TICK, atMs: performance.now() };
}
