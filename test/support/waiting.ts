import { expect, onTestFinished } from 'vitest';

/** Lets a test wait for a process's output, and kills the process when the test ends. */
export function watchProcess(child) {
  let output = '';
  child.all.on('data', (text) => (output += text));
  onTestFinished(async () => {
    child.kill('SIGCONT');
    child.kill();
    await child;
  });
  return {
    kill: (signal) => child.kill(signal),
    ended: () => child,
    output: () => output,
    waitForOutput: (pattern) => eventually(() => output).toMatch(pattern),
  };
}

export function eventually(read) {
  return expect.poll(read, { timeout: 120_000, interval: 25 });
}
