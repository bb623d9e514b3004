import { once } from 'node:events';
import { createServer } from 'node:net';
import { execa } from 'execa';
import { Redis } from 'ioredis';
import { onTestFinished } from 'vitest';
import { watchProcess } from './waiting.js';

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
  const server = watchProcess(execa('redis-server', words, { reject: false, all: true }));
  await server.waitForOutput('Ready to accept connections');
  const client = new Redis({ host: '127.0.0.1', port, password: PASSWORD, retryStrategy: () => null });
  client.on('error', () => undefined);
  onTestFinished(() => client.disconnect());
  return { ...server, client, port, url: `redis://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}` };
}

/** A worker that is ready, in a project of its own. */
export async function worker(folder, { url }, ...flags) {
  const started = watchProcess(folder.start(['worker', '--queue', url, ...flags]));
  await started.waitForOutput('takes cases');
  return started;
}
