import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { constants } from 'node:os';
import type { Container } from './runtime.js';

/** `endAll` must leave no process of the container. It is also called when the first one ends by itself. */
export function supervise(process: ChildProcessWithoutNullStreams, endAll: () => void): Container {
  process.stdin.on('error', () => undefined);
  process.once('exit', endAll);
  const ended = new Promise<number>((resolve, reject) => {
    process.once('error', reject);
    process.once('close', (code, signal) => resolve(code ?? 128 + (signal ? constants.signals[signal] : 0)));
  });
  // Prevents an unhandled rejection if the start fails before anything awaits `ended`.
  const endedOrFailed = ended.catch(() => undefined);
  return {
    process,
    ended,
    async stop() {
      process.stdin.destroy();
      if (process.exitCode === null && process.signalCode === null) endAll();
      process.stdout.resume();
      process.stderr.resume();
      await endedOrFailed;
    },
  };
}
