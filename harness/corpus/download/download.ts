import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import pLimit from 'p-limit';
import pRetry, { AbortError } from 'p-retry';
import { z } from 'zod';
import { isGzip } from '../../system/archives/gzip.js';
import { writeAtomically } from '../../system/atomic-write.js';
import { byBytes } from '../../system/byte-order.js';
import { readAtMost } from '../../system/read-at-most.js';
import { validate } from '../../system/schema-errors.js';
import { messageOf, SetupError } from '../../system/setup-error.js';
import { MAX_PPD_BYTES } from '../ppd-source.js';

const INDEX_PATHS = Array.from(
  { length: 20 },
  (_, number) => `metadata_v3/index-${String(number).padStart(2, '0')}.json`,
);

const indexFile = z.object({
  ppdIndex: z.record(z.string(), z.object({ ppdMetadata: z.array(z.object({ name: z.string() })) })),
});

function namesInIndex(data: Buffer): string[] {
  const parsed = validate(indexFile, JSON.parse(new TextDecoder().decode(data)));
  if (parsed.problems) throw new Error(`it is no PPD index (${parsed.problems[0]?.text})`);
  return Object.values(parsed.data.ppdIndex).flatMap(({ ppdMetadata }) => ppdMetadata.map(({ name }) => name));
}

export interface DownloadOptions extends FetchOptions {
  /** Ends in a slash. */
  baseUrl: URL;
  folder: string;
  jobs: number;
  onFailure(what: string, cause: string): void;
}

/** Fetches the PPDs that the index names and the folder lacks. Each file is written atomically. */
export async function downloadPpds(options: DownloadOptions) {
  const { baseUrl, folder, signal } = options;
  // `kept` were in the folder already, and `failed` counts files of the index too.
  const counts = { fetched: 0, kept: 0, failed: 0 };
  const limit = pLimit(options.jobs);

  /** An item's failure is reported and counted. A SetupError, such as a full disk, stops all items. */
  async function forEach(items: string[], work: (item: string) => Promise<void>): Promise<void> {
    let fatal: SetupError | undefined;
    const attempt = async (item: string) => {
      try {
        if (!fatal && !signal.aborted) await work(item);
      } catch (error) {
        if (error instanceof SetupError) fatal ??= error;
        else if (!signal.aborted) {
          counts.failed++;
          options.onFailure(item, messageOf(error));
        }
      }
    };
    await Promise.all(items.map((item) => limit(attempt, item)));
    signal.throwIfAborted();
    if (fatal) throw fatal;
  }

  const names = new Set<string>();
  await forEach(INDEX_PATHS, async (path) => {
    for (const name of namesInIndex(await fetchBytes(new URL(path, baseUrl), options))) names.add(name);
  });
  if (names.size === 0)
    throw new SetupError(`Found no PPD index at ${baseUrl.href}. Check --base-url and the network.`);

  await forEach([...names].sort(byBytes), async (name) => {
    if (!isPlainName(name)) throw new Error('the index gives a name that is not a plain file name');
    const existing = await stat(join(folder, name)).catch(() => undefined);
    if (existing?.isFile() && existing.size > 0) return void counts.kept++;
    const data = await fetchBytes(new URL(`ppds_for_metadata_v3/${encodeURIComponent(name)}`, baseUrl), options);
    requirePpd(data);
    await writeAtomically(join(folder, name), data);
    counts.fetched++;
  });
  return counts;
}

function isPlainName(name: string): boolean {
  return /^[^./\\\0-\x1f\x7f][^/\\\0-\x1f\x7f]*$/.test(name) && Buffer.byteLength(name) <= 255;
}

// A proxy's error page, once stored, would count as fetched in every later run.
function requirePpd(data: Buffer): void {
  const text = isGzip(data) ? gunzipSync(data, { maxOutputLength: MAX_PPD_BYTES }) : data;
  const head = text.toString('latin1', 0, 1 << 16).replaceAll('\0', '');
  if (!head.includes('*PPD-Adobe')) throw new Error('the server sent something that is no PPD');
}

export interface FetchOptions {
  /** Further attempts after the first. */
  retries: number;
  /** For each attempt, from the request to the last byte. */
  timeoutSeconds: number;
  signal: AbortSignal;
}

const BACKOFF = { minTimeout: 250, maxTimeout: 30_000 };

/** The body at a URL. Retries temporary errors with exponential backoff. */
async function fetchBytes(url: URL, { retries, timeoutSeconds, signal }: FetchOptions): Promise<Buffer> {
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
