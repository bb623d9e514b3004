import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../system/setup-error.js';
import { MAX_PPD_BYTES } from '../ppd-source.js';

export interface FetchOptions {
  /** Further attempts after the first. */
  retries: number;
  /** For each attempt, from the request to the last byte. */
  timeoutSeconds: number;
  signal: AbortSignal;
}

type Attempt = { data: Buffer } | { problem: string; passing: boolean; waitSeconds?: number };

const FIRST_WAIT_SECONDS = 0.25;
const LONGEST_WAIT_SECONDS = 30;

/** The body at a URL. Tries again, after ever longer waits, while the trouble is of a kind that may pass. */
export async function fetchBytes(url: URL, options: FetchOptions): Promise<Buffer> {
  const { retries, signal } = options;
  for (let failures = 0; ; failures++) {
    const result = await attempt(url, options);
    if ('data' in result) return result.data;
    if (!result.passing || failures >= retries) throw new Error(result.problem);
    const wait = result.waitSeconds || FIRST_WAIT_SECONDS * 2 ** failures;
    await sleep(Math.min(wait, LONGEST_WAIT_SECONDS) * 1000, undefined, { signal });
  }
}

async function attempt(url: URL, { timeoutSeconds, signal }: FetchOptions): Promise<Attempt> {
  signal.throwIfAborted();
  const request = new AbortController();
  const stop = () => request.abort();
  const timer = setTimeout(stop, timeoutSeconds * 1000);
  signal.addEventListener('abort', stop);
  try {
    return await bodyOf(await fetch(url, { signal: request.signal }));
  } catch (error) {
    signal.throwIfAborted();
    // fetch says only "fetch failed", and keeps the reason in the cause.
    const cause = (error instanceof Error && messageOf(error.cause ?? error)) || messageOf(error);
    return { problem: request.signal.aborted ? `no whole answer within ${timeoutSeconds} s` : cause, passing: true };
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', stop);
    stop();
  }
}

async function bodyOf({ status, headers, body }: Response): Promise<Attempt> {
  if (status !== 200 || !body) {
    const passing = status >= 500 || status === 408 || status === 429;
    return { problem: `the server answered ${status}`, passing, waitSeconds: Number(headers.get('retry-after')) };
  }
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body as unknown as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > MAX_PPD_BYTES) return { problem: `it has more than ${MAX_PPD_BYTES / 2 ** 20} MB`, passing: false };
    chunks.push(chunk);
  }
  return { data: Buffer.concat(chunks) };
}
