import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { byBytes } from '../../system/byte-order.js';
import type { ClusterSchemeName } from './schemes.js';
import { signShare, type Signature, type SigningJob } from './signature.js';

export interface Clustering {
  /** Names; a cluster's first is its representative. */
  large: string[][];
  small: string[][];
  /** PPDs that cannot be read, and so are in no cluster. */
  unreadable: { name: string; problem: string }[];
}

/** Below this many files, a thread takes longer to start than it saves. */
const FILES_PER_THREAD = 200;
const MAX_THREADS = 8;

/** `ppds` holds the files by name. */
export async function clusterPpds(
  ppds: ReadonlyMap<string, string>,
  scheme: ClusterSchemeName = 'default',
): Promise<Clustering> {
  const names = [...ppds.keys()];
  const signed = (await signAll([...ppds.values()], scheme))
    .map((signature) => ({ ...signature, name: names[signature.index] ?? '' }))
    .sort((a, b) => byBytes(a.name, b.name));
  const readable = signed.filter((each) => 'statements' in each).sort((a, b) => b.statements - a.statements);
  const clusters = (size: 'large' | 'small') => {
    const members = new Map<string, string[]>(readable.map((each) => [each[size], []]));
    for (const each of readable) members.get(each[size])?.push(each.name);
    return [...members.values()].sort(([a = ''], [b = '']) => byBytes(a, b));
  };
  const unreadable = signed.filter((each) => 'problem' in each).map(({ name, problem }) => ({ name, problem }));
  return { large: clusters('large'), small: clusters('small'), unreadable };
}

async function signAll(files: string[], scheme: ClusterSchemeName): Promise<Signature[]> {
  const job: SigningJob = { files, scheme, next: new Int32Array(new SharedArrayBuffer(4)) };
  const threads = Math.min(availableParallelism(), MAX_THREADS, Math.ceil(files.length / FILES_PER_THREAD));
  const shares = Array.from({ length: Math.max(0, threads - 1) }, async () => {
    const worker = new Worker(new URL('signing-thread.js', import.meta.url), { workerData: job });
    return (await once(worker, 'message'))[0] as Signature[];
  });
  const own = signShare(job);
  return [own, ...(await Promise.all(shares))].flat();
}
