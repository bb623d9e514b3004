import { setTimeout as sleep } from 'node:timers/promises';
import pRetry, { AbortError } from 'p-retry';
import { readAtMost } from '../../system/read-at-most.js';
import { messageOf } from '../../system/setup-error.js';
import { MAX_PPD_BYTES } from '../ppd-source.js';

export interface FetchOptions {
  /** Further attempts after the first. */
  retries: number;
  /** For each attempt, from the request to the last byte. */
  timeoutSeconds: number;
  signal: AbortSignal;
}

const BACKOFF = { minTimeout: 250, maxTimeout: 30_000 };

/** The body at a URL. Retries temporary errors with exponential backoff. */
export async function fetchBytes(url: URL, { retries, timeoutSeconds, signal }: FetchOptions): Promise<Buffer> {
  async function attempt(number: number): Promise<Buffer> {
    const timeout = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
    const networkError = (error: unknown): never => {
      // fetch says only "fetch failed", and keeps the reason in the cause.
      const cause = (error instanceof Error && messageOf(error.cause ?? error)) || messageOf(error);
      throw new Error(timeout.aborted ? `no whole answer within ${timeoutSeconds} s` : cause);
    };
    const { status, headers, body } = await fetch(url, { signal: AbortSignal.any([signal, timeout]) }).catch(
      networkError,
    );
    if (status === 200 && body) {
      const data = await readAtMost(body as unknown as AsyncIterable<Uint8Array>, MAX_PPD_BYTES).catch(networkError);
      if (!data) throw new AbortError(`it has more than ${MAX_PPD_BYTES / 2 ** 20} MB`);
      return data;
    }
    await body?.cancel().catch(() => undefined);
    if (status < 500 && status !== 408 && status !== 429) throw new AbortError(`the server answered ${status}`);
    const retryAfterMs = Math.min(1000 * Number(headers.get('retry-after')), BACKOFF.maxTimeout);
    if (retryAfterMs > 0 && number <= retries) await sleep(retryAfterMs, undefined, { signal });
    throw new Error(`the server answered ${status}`);
  }
  signal.throwIfAborted();
  return pRetry(attempt, { ...BACKOFF, retries, signal });
}
