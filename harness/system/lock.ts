import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir } from 'node:fs/promises';
import { SetupError } from './setup-error.js';

/** Runs `work` while no other process holds `folder`. The kernel frees the lock when its holder dies, however it dies. */
export async function withLock<T>(
  folder: string,
  work: () => Promise<T>,
  options: { signal?: AbortSignal; onWait?(): void } = {},
): Promise<T> {
  await mkdir(folder, { recursive: true });
  const script = 'exec 9<"$1"; flock -n 9 || { echo waiting >&2; exec flock -F "$1" cat; }; exec cat';
  const holder = spawn('sh', ['-c', script, 'sh', folder], { detached: true });
  holder.stderr.once('data', () => options.onWait?.());
  holder.stdin.on('error', () => undefined).write('\n');
  try {
    const failed = once(holder, 'close').then(() => {
      throw new SetupError(
        `Cannot lock ${folder}. Check that flock (util-linux) is installed and the folder readable.`,
      );
    });
    await Promise.race([once(holder.stdout, 'data', { signal: options.signal }), failed]);
    return await work();
  } finally {
    holder.kill('SIGKILL');
  }
}
