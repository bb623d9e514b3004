import { setMaxListeners } from 'node:events';
import pLimit from 'p-limit';
import { fillIdleCores } from './idle-cores.js';

/**
 * Works through `items`, `width` at a time, or more while cores are idle if it is `elastic`. An item that was
 * cancelled gives undefined. The first exception cancels the rest, and is thrown once nothing runs any more.
 */
export async function inPool<Item, Result>(
  items: readonly Item[],
  width: number,
  work: (item: Item, signal: AbortSignal) => Promise<Result>,
  outside?: AbortSignal,
  { elastic = false } = {},
): Promise<(Result | undefined)[]> {
  const cancel = new AbortController();
  const onAbort = () => cancel.abort();
  setMaxListeners(0, cancel.signal);
  if (outside?.aborted) onAbort();
  outside?.addEventListener('abort', onAbort);
  const errors: unknown[] = [];
  const attempt = async (item: Item) => {
    try {
      return cancel.signal.aborted ? undefined : await work(item, cancel.signal);
    } catch (error) {
      if (!cancel.signal.aborted) errors.push(error);
      cancel.abort();
      return undefined;
    }
  };
  const limit = pLimit(width);
  const stopFilling = elastic ? fillIdleCores(limit) : undefined;
  const results = await Promise.all(items.map((item) => limit(attempt, item)));
  stopFilling?.();
  outside?.removeEventListener('abort', onAbort);
  if (errors.length > 0) throw errors[0];
  return results;
}
