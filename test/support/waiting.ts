import { expect, onTestFinished } from 'vitest';

/** Lets a test wait for a process's output, and kills the process when the test ends. */
export function followed(child) {
  let said = '';
  child.all.on('data', (text) => (said += text));
  onTestFinished(async () => {
    child.kill('SIGCONT');
    child.kill();
    await child;
  });
  return {
    kill: (signal) => child.kill(signal),
    ended: () => child,
    said: () => said,
    says: (words) => eventually(() => said).toMatch(words),
  };
}

export function eventually(read) {
  return expect.poll(read, { timeout: 120_000, interval: 25 });
}
