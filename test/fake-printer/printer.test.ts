import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { connect, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { FakePrinter, type FakePrinterOptions } from '../../fake-printer/index.js';

let directory: string;
beforeEach(async () => {
  directory = await mkdtemp(join(tmpdir(), 'fake-printer-'));
});
afterEach(() => rm(directory, { recursive: true, force: true }));

async function start(options: Partial<FakePrinterOptions> = {}): Promise<FakePrinter> {
  const printer = await FakePrinter.start({ directory, listen: { port: 0 }, ...options });
  onTestFinished(() => printer.close());
  return printer;
}

const open = (printer: FakePrinter): Socket =>
  connect(printer.address)
    .on('error', () => {})
    .resume();
const closed = (socket: Socket) => new Promise((resolve) => socket.once('close', resolve));
const print = (printer: FakePrinter, data: string | Buffer) => closed(open(printer).end(data));
const saved = (name: string) => readFile(join(directory, name), 'latin1');

async function beginJob(printer: FakePrinter, data: string): Promise<Socket> {
  const index = printer.jobs.length;
  const socket = open(printer);
  socket.write(data);
  await vi.waitUntil(() => printer.jobs[index]?.size === data.length, { timeout: 4000, interval: 5 });
  return socket;
}

test('a job is on disk and listed by the time the client sees the close', async () => {
  const printer = await start();
  const data = randomBytes(300_000);
  await print(printer, data);
  expect(printer.address).toMatchObject({ host: '127.0.0.1' });
  expect(printer.jobs).toEqual([{ id: 1, file: join(directory, 'job-0001.prn'), size: 300_000, outcome: 'complete' }]);
  expect(await saved('job-0001.prn')).toBe(data.toString('latin1'));
});

test('it listens on a Unix socket, and an empty job is complete', async () => {
  const path = join(directory, 'printer.sock');
  const printer = await start({ listen: { path } });
  await print(printer, '');
  expect(printer.address).toEqual({ path });
  expect(printer.jobs).toMatchObject([{ size: 0, outcome: 'complete' }]);
});

test('events carry snapshots that do not change afterwards', async () => {
  const printer = await start();
  const events = Promise.all([once(printer, 'job-start'), once(printer, 'job')]);
  await print(printer, 'page');
  expect(await events).toMatchObject([[{ size: 0, outcome: 'receiving' }], [{ size: 4, outcome: 'complete' }]]);
});

test('files that were there before, or appear later, are never overwritten', async () => {
  await writeFile(join(directory, 'job-0007.prn'), 'before');
  const printer = await start();
  await writeFile(join(directory, 'job-0008.prn'), 'later');
  await print(printer, 'new');
  expect(printer.jobs.map((job) => basename(job.file))).toEqual(['job-0009.prn']);
  expect([await saved('job-0007.prn'), await saved('job-0008.prn')]).toEqual(['before', 'later']);
});

test('overlapping jobs stay apart, and idle() waits for the last', async () => {
  const printer = await start();
  const first = await beginJob(printer, 'one');
  const idle = printer.idle().then(() => printer.jobs.map((job) => job.outcome));
  const second = await beginJob(printer, 'two');
  await closed(first.end('-a'));
  second.end('-b');
  expect(await idle).toEqual(['complete', 'complete']);
  expect([await saved('job-0001.prn'), await saved('job-0002.prn')]).toEqual(['one-a', 'two-b']);
});

test('a job of exactly maxBytes is complete, and a longer one is cut and dropped', async () => {
  const seen: [string, number][] = [];
  const printer = await start({ maxBytes: 4, onData: (chunk, id) => seen.push([chunk.toString(), id]) });
  await print(printer, 'abcd');
  const endless = open(printer);
  endless.write('efghi');
  await closed(endless);
  expect(printer.jobs).toMatchObject([
    { size: 4, outcome: 'complete' },
    { size: 4, outcome: 'too-large' },
  ]);
  expect(await saved('job-0002.prn')).toBe('efgh');
  expect(seen).toEqual([
    ['abcd', 1],
    ['efgh', 2],
  ]);
});

test('a connection that is reset gives a dropped job', async () => {
  const printer = await start();
  (await beginJob(printer, 'half')).resetAndDestroy();
  await printer.idle();
  expect(printer.jobs).toMatchObject([{ size: 4, outcome: 'dropped' }]);
});

test('close() drops open connections, keeps their bytes and can be called again', async () => {
  const printer = await start();
  const clientClosed = closed(await beginJob(printer, 'half'));
  await Promise.all([printer.close(), printer.close(), clientClosed]);
  expect(printer.jobs).toMatchObject([{ outcome: 'dropped', error: 'The printer was closed during the job' }]);
  expect(await saved('job-0001.prn')).toBe('half');
});

test('a disk error fails the job and not the printer', async () => {
  const printer = await start();
  await rm(directory, { recursive: true });
  await print(printer, 'page');
  await print(printer, '');
  const failed = { size: 0, outcome: 'write-failed', error: expect.stringContaining('ENOENT') };
  expect(printer.jobs).toMatchObject([failed, failed]);
});

test('an exception in onData drops the job', async () => {
  const printer = await start({
    onData: () => {
      throw new Error('no paper');
    },
  });
  await print(printer, 'page');
  expect(printer.jobs).toMatchObject([{ outcome: 'dropped', error: 'no paper' }]);
});

test('starting fails on a busy port or an invalid limit', async () => {
  const printer = await start();
  await expect(start({ listen: printer.address })).rejects.toMatchObject({ code: 'EADDRINUSE' });
  await expect(start({ maxBytes: -1 })).rejects.toThrow('maxBytes must be a whole number');
});

test('a 100 MB job arrives intact', { timeout: 60_000 }, async () => {
  const printer = await start();
  const socket = open(printer);
  const block = randomBytes(1_000_000);
  const sent = createHash('sha1');
  for (let count = 0; count < 100; count++) {
    sent.update(block);
    if (!socket.write(block)) await once(socket, 'drain');
  }
  await closed(socket.end());
  const stored = createHash('sha1');
  for await (const chunk of createReadStream(join(directory, 'job-0001.prn'))) stored.update(chunk);
  expect(stored.digest('hex')).toBe(sent.digest('hex'));
});
