import { setMaxListeners } from 'node:events';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export const EXIT = { failed: 1, unable: 2, interrupted: 130 };

/** Turns Ctrl-C into an abort signal, so that `work` can clean up; the exit code is then 130. */
export async function interruptibly(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const interrupt = new AbortController();
  const onSignal = () => interrupt.abort();
  setMaxListeners(0, interrupt.signal);
  for (const name of SIGNALS) process.on(name, onSignal);
  try {
    await work(interrupt.signal);
  } catch (error) {
    if (!interrupt.signal.aborted) throw error;
  } finally {
    for (const name of SIGNALS) process.off(name, onSignal);
  }
  if (interrupt.signal.aborted) process.exitCode = EXIT.interrupted;
}
