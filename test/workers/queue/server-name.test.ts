import { once } from 'node:events';
import { createServer } from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { withConnection } from '../../../harness/workers/queue/connection.js';

test.for([
  ['localhost', ['localhost']],
  ['127.0.0.1', []],
])('rediss://%s sends the server names %j', async ([host, expected]) => {
  const names = [];
  let connections = 0;
  // The name comes in the client's first message, so the server needs no certificate.
  const server = createServer({
    SNICallback(name, done) {
      names.push(name);
      done(new Error('no certificate'));
    },
  });
  server.on('connection', () => connections++);
  onTestFinished(() => void server.close());
  await once(server.listen(0, host), 'listening');
  await expect(withConnection(`rediss://${host}:${server.address().port}`, undefined, async () => {})).rejects.toThrow(
    'Cannot use the Redis server',
  );
  expect({ connections, names }).toEqual({ connections: 1, names: expected });
});
