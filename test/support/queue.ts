import { once } from 'node:events';
import { createServer } from 'node:net';
import { execa } from 'execa';
import { Redis } from 'ioredis';
import { expect, onTestFinished } from 'vitest';

export const PASSWORD = 'open/sesame';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A Redis server of one test's own, which saves nothing. */
export async function redisServer(...flags) {
  const port = await freePort();
  const words = ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '', '--requirepass', PASSWORD, ...flags];
  const server = followed(execa('redis-server', words, { reject: false, all: true }));
  await server.says('Ready to accept connections');
  const client = new Redis({ host: '127.0.0.1', port, password: PASSWORD, retryStrategy: () => null });
  client.on('error', () => undefined);
  onTestFinished(() => client.disconnect());
  return { ...server, client, port, url: `redis://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}` };
}

/** A process whose words can be waited for, and which ends with the test. */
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

/** A worker that is ready, in a project of its own. */
export async function worker(folder, { url }, ...flags) {
  const started = followed(folder.start(['worker', '--queue', url, ...flags]));
  await started.says('takes cases');
  return started;
}
