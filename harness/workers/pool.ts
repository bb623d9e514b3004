import { setMaxListeners } from 'node:events';
import pLimit from 'p-limit';
import { fillIdleCores } from './idle-cores.js';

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
