import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { ppd } from '../../support/printers.js';
import { project } from '../../support/project.js';

/** An index of `names` on loopback. `odd` answers, by file name, in place of the server unless it returns false. */
async function mirror(names, odd = {}) {
  const asked = [];
  const load = { now: 0, most: 0 };
  const server = createServer((request, response) => {
    const name = decodeURIComponent(request.url.split('/').at(-1));
    asked.push(name);
    if (odd[name]?.(response, asked.filter((each) => each === name).length)) return;
    const number = /^\/base\/metadata_v3\/index-(\d\d)\.json$/.exec(request.url)?.[1];
    const ppdMetadata = names.filter((_, at) => at % 20 === Number(number)).map((each) => ({ name: each }));
    const body = number ? JSON.stringify({ ppdIndex: { one: { ppdMetadata }, twin: { ppdMetadata } } }) : ppd(name);
    load.most = Math.max(load.most, ++load.now);
    setTimeout(() => {
      load.now--;
      response.writeHead(number || request.url.startsWith('/base/ppds_for_metadata_v3/') ? 200 : 404).end(body);
    }, 5);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const url = `http://127.0.0.1:${server.address().port}/base`;
  return { asked, load, words: ['corpus', 'download', '-o', 'out', '--base-url', url] };
}

test('each PPD is fetched once, a few at a time, and a second run fetches only what was missed', async () => {
  const names = ['a b#?%.ppd', ...Array.from({ length: 30 }, (_, at) => `p${at}.ppd`)];
  const { asked, load, words } = await mirror(names, { 'p7.ppd': (reply, n) => n === 1 && reply.writeHead(404).end() });
  const { start, read, path } = project();
  const first = await start([...words, '-j', '3']);
  expect(first).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('p7.ppd: the server answered 404') });
  expect(load.most).toBeLessThanOrEqual(3);
  expect((await start(words)).exitCode).toBe(0);
  expect(asked.filter((name) => name.endsWith('.ppd')).sort()).toEqual([...names, 'p7.ppd'].sort());
  expect(readdirSync(path('out')).sort()).toEqual(names.sort());
  expect(read('out/a b#?%.ppd')).toBe(ppd('a b#?%.ppd'));
});

test('temporary errors are retried, and nothing but a whole PPD is stored', async () => {
  const cut = (reply) => {
    reply.writeHead(200, { 'content-length': 9999 }).write('*PPD-Adobe', () => reply.destroy());
    return true;
  };
  const odd = {
    'busy.ppd': (reply, n) => n === 1 && reply.writeHead(503).end(),
    'stalls.ppd': (_, n) => n === 1,
    'cut-once.ppd': (reply, n) => n === 1 && cut(reply),
    'cut.ppd': cut,
    'portal.ppd': (reply) => reply.end('<html>Sign in</html>'),
  };
  const { words } = await mirror(Object.keys(odd), odd);
  const { start, path } = project();
  const { exitCode, stderr } = await start([...words, '--retries', '2', '--timeout', '2']);
  expect(readdirSync(path('out')).sort()).toEqual(['busy.ppd', 'cut-once.ppd', 'stalls.ppd']);
  expect(stderr).toContain('portal.ppd: the server sent something that is no PPD');
  expect(exitCode).toBe(1);
});

test('a name from the index never leaves the folder, and a broken index file fails the run', async () => {
  const { start, path } = project();
  const names = ['good.ppd', '../up.ppd', path('absolute.ppd'), '..', '', 'a\0.ppd'];
  const { words } = await mirror(names, { 'index-19.json': (reply) => reply.end('{"ppdIndex": 1}') });
  const { exitCode, stderr } = await start(words);
  expect(readdirSync(path('out'))).toEqual(['good.ppd']);
  expect([path('up.ppd'), path('absolute.ppd')].filter(existsSync)).toEqual([]);
  expect(stderr).toMatch(/index-19.json: it is no PPD index[^]*6 files could not be fetched/);
  expect(exitCode).toBe(1);
});

test('a URL with no index is a set-up error', async () => {
  const { words } = await mirror(['a.ppd']);
  const { exitCode, stderr } = await project().start([...words.slice(0, -1), `${words.at(-1)}/wrong`]);
  expect(stderr).toContain('Found no PPD index');
  expect(exitCode).toBe(2);
});
