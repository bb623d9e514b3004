import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import pLimit from 'p-limit';
import { isGzip } from '../../system/archives/gzip.js';
import { writeAtomically } from '../../system/atomic-write.js';
import { byBytes } from '../../system/byte-order.js';
import { messageOf, SetupError } from '../../system/setup-error.js';
import { MAX_PPD_BYTES } from '../ppd-source.js';
import { INDEX_PATHS, namesInIndex, ppdPath } from './chromeos-index.js';
import { fetchBytes, type FetchOptions } from './fetch-bytes.js';

export interface DownloadOptions extends FetchOptions {
  /** Ends in a slash. */
  baseUrl: URL;
  folder: string;
  jobs: number;
  onFailure(what: string, cause: string): void;
}

export interface DownloadCounts {
  fetched: number;
  /** Already in the folder. */
  kept: number;
  /** PPDs and files of the index. */
  failed: number;
}

/** Fetches the PPDs that the index names and the folder lacks. Each file is written atomically. */
export async function downloadPpds(options: DownloadOptions): Promise<DownloadCounts> {
  const { baseUrl, folder, signal } = options;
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
    const data = await fetchBytes(new URL(ppdPath(name), baseUrl), options);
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
