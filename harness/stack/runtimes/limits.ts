import { readdirSync, statfsSync, writeFileSync } from 'node:fs';
import { megabytesFrom } from '../../system/environment.js';
import { orUndefined } from '../../system/or-undefined.js';
import { childrenOf, findInContainer, innermostId, readProcess, statusOf } from './processes.js';

/** What one container may use. A real job has a dozen processes and a few hundred megabytes. */
export const CONTAINER_LIMITS = { threads: 1024, scratchBytes: 2 * 2 ** 30, scratchFiles: 100_000 };

const INTERVAL_MS = 200;
const NUM_THREADS = 20;

export function memoryLimit(): number {
  return megabytesFrom('PPDPROOF_MEMORY_MB', 4096);
}

/**
 * Polls a bwrap container and calls `onExcess` when it exceeds a limit. Returns a function that stops polling.
 *
 * An ordinary user has no cgroup to set limits in. Resource limits do not work either: RLIMIT_NPROC exempts root, and
 * RLIMIT_AS stops every driver that was built with a sanitizer.
 */
export function watchLimits(first: number, scratchFolders: string[], onExcess: (what: string) => void): () => void {
  const memoryBytes = memoryLimit();
  // If memory runs out between two polls, the kernel should kill the container and not the harness.
  orUndefined(() => writeFileSync(`/proc/${first}/oom_score_adj`, '1000'));
  let init: string | undefined;
  const timer = setInterval(() => {
    // Until it has a child, it is still setting up, and its root is this machine's.
    init ??= findInContainer(String(first), (id) => innermostId(id) === 1 && childrenOf(id).length > 0);
    if (!init) return;
    const root = `/proc/${init}/root`;
    // Reading fails if the container has just ended.
    const excess = orUndefined(
      () => excessOfProcesses(`${root}/proc`, memoryBytes) ?? excessOfFiles(root, scratchFolders),
    );
    if (excess) onExcess(excess);
  }, INTERVAL_MS).unref();
  return () => clearInterval(timer);
}

function excessOfProcesses(proc: string, memoryBytes: number): string | undefined {
  const ids = readdirSync(proc).filter((name) => /^\d+$/.test(name));
  const total = (of: (id: string) => number) => ids.reduce((sum, id) => sum + of(id), 0);
  const { threads } = CONTAINER_LIMITS;
  if (ids.length > threads || total((id) => statusOf(id, proc)(NUM_THREADS)) > threads)
    return `had more than ${threads} processes or threads`;
  return total((id) => ownMemory(readProcess(id, 'status', proc))) > memoryBytes
    ? `took more than ${memoryBytes / 2 ** 20} MB of memory; see PPDPROOF_MEMORY_MB`
    : undefined;
}

/** Excludes the shared pages of programs and libraries. */
function ownMemory(status: string): number {
  const sizes = [...status.matchAll(/^(?:RssAnon|RssShmem|VmSwap):\s*(\d+) kB/gm)];
  return sizes.reduce((sum, [, kilobytes]) => sum + Number(kilobytes) * 1024, 0);
}

function excessOfFiles(root: string, folders: string[]): string | undefined {
  const { scratchBytes, scratchFiles } = CONTAINER_LIMITS;
  for (const folder of folders) {
    const { blocks, bfree, bsize, files, ffree } = statfsSync(root + folder);
    if ((blocks - bfree) * bsize >= scratchBytes) return `wrote ${scratchBytes / 2 ** 20} MB into ${folder}`;
    if (files - ffree > scratchFiles) return `made more than ${scratchFiles} files in ${folder}`;
  }
  return undefined;
}
