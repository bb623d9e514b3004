import { expect, test } from 'vitest';
import { withConnection } from '../../../harness/workers/queue/connection.js';
import { DOCUMENT, PLAIN, ppd } from '../../support/printers.js';
import { project, slowTest } from '../../support/project.js';
import { freePort, redisServer, worker } from '../../support/queue.js';
import { eventually, watchProcess } from '../../support/waiting.js';

const failureOf = (url) => withConnection(url, undefined, async () => 'connected').catch((error) => error.message);

test.each([
  '',
  'sesame',
  'redis://',
  'http://:sesame@127.0.0.1',
  'redis://:open/sesame@127.0.0.1',
  'redis://:%sesame@',
])('"%s" is no address, and is not repeated', async (url) => {
  expect(await failureOf(url)).toMatch(/^--queue is not the address of a Redis server(?!.*sesame)/);
});

test('a closed port, a wrong password and a missing database are named, and the password is not', async () => {
  const { url, port } = await redisServer();
  expect(await failureOf(`redis://:sesame@127.0.0.1:${await freePort()}`)).toMatch(/^(?!.*sesame).*ECONNREFUSED/);
  expect(await failureOf(`redis://:sesame@127.0.0.1:${port}`)).toMatch(/^(?!.*sesame).*WRONGPASS/);
  expect(await failureOf(`${url}/99`)).toContain('out of range');
  expect(await failureOf(`${url}/1`)).toBe('connected');
});

slowTest('a run and a worker that lose their server end with exit code 2', async () => {
  const [home, redis] = [project({ ...DOCUMENT, 'ppds/a.ppd': ppd() }), await redisServer()];
  const run = watchProcess(home.start(['run', ...PLAIN, '--queue', redis.url]));
  const elsewhere = await worker(project(), { url: `${redis.url}/1` });
  await eventually(() => redis.client.keys('*:case-1')).toHaveLength(1);
  redis.kill('SIGKILL');
  for (const { exitCode, all } of [await run.ended(), await elsewhere.ended()]) {
    expect(exitCode).toBe(2);
    expect(all).toContain(`ppdproof: Lost the Redis server at redis://127.0.0.1:${redis.port}`);
    expect(all).not.toContain('sesame');
  }
});
