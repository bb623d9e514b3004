import { once } from 'node:events';
import { connect } from 'node:net';
import { Writable } from 'node:stream';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { FakePrinter, PERSONAS, Responder } from '../../fake-printer/index.js';
import { project } from '../support/project.js';

const named = (wanted) => PERSONAS.find(({ name }) => name === wanted);

function repliesTo(persona, ...chunks) {
  let replies = '';
  const backChannel = new Writable({
    write(chunk, _, done) {
      replies += chunk.toString('latin1');
      done();
    },
  });
  const responder = new Responder(persona, backChannel);
  for (const chunk of chunks) responder.read(Buffer.from(chunk, 'latin1'));
  return replies;
}

async function connectTo(persona) {
  const printer = await FakePrinter.start({ directory: project().path('jobs'), listen: { port: 0 }, persona });
  onTestFinished(() => printer.close());
  return { printer, client: connect(printer.address).on('error', () => {}) };
}

test.each([
  ['pjl', '\x1b%-12345X@PJL ECHO a $1\r\n', '@PJL ECHO a $1\r\n\f'],
  ['pjl', '@PJL INFO ID\n@PJL INFO FONTS\n', '@PJL INFO ID\r\n"pjl"\r\n\f@PJL INFO FONTS\r\n"?"\r\n\f'],
  ['pjl', '@PJL INFO STATUS\n', '@PJL INFO STATUS\r\nCODE=10001\r\nDISPLAY="READY"\r\nONLINE=TRUE\r\n\f'],
  ['pjl', '@PJL USTATUS DEVICE=ON\n@PJL JOB\n@PJL USTATUS JOB=ON\n@PJL USTATUSOFF\n@PJL EOJ\n', ''],
  [
    'pjl',
    '@PJL USTATUS JOB = ON\n@PJL JOB NAME="a"\n@PJL EOJ\n',
    '@PJL USTATUS JOB\r\nSTART\r\nNAME="a"\r\n\f@PJL USTATUS JOB\r\nEND\r\n\f',
  ],
  [
    'paper-out',
    '@PJL USTATUS DEVICE=ON\n@PJL USTATUS JOB=ON\n@PJL EOJ\n',
    '@PJL USTATUS DEVICE\r\nCODE=41202\r\nDISPLAY="PAPER OUT"\r\nONLINE=FALSE\r\n\f',
  ],
  ['silent', '@PJL INFO STATUS\n', ''],
  ['kodak', 'RasterObject.Data#3=;;;;UnlockPrinter?', '0000, OK;0000, OK;0003, OK, Printer unlocked;'],
])('%s answers %j the same wherever it is cut', (name, job, expected) => {
  fc.assert(
    fc.property(fc.array(fc.nat(job.length)), (cuts) => {
      const ends = [...cuts.sort((a, b) => a - b), job.length];
      const chunks = ends.map((end, index) => job.slice(ends[index - 1] ?? 0, end));
      expect(repliesTo(named(name), ...chunks)).toBe(expected);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('a query is found in the middle of 100 MB', () => {
  const half = Array(800).fill(Buffer.alloc(1 << 16, '@PJ'));
  expect(repliesTo(named('pjl'), ...half, '@PJL EC', 'HO x\n', ...half)).toBe('@PJL ECHO x\r\n\f');
});

test('a client gets its reply while the job is still open', async () => {
  const { client } = await connectTo({ name: 'own', replies: [{ when: 'ink (\\w)\\?', send: '$1=\xff' }] });
  client.write('ink K?');
  expect((await once(client, 'data'))[0].toString('latin1')).toBe('K=\xff');
});

test('a printer that hangs up keeps what it had read', async () => {
  const { printer, client } = await connectTo(named('drop'));
  client.write(Buffer.alloc(5000));
  expect((await once(printer, 'job'))[0]).toMatchObject({ outcome: 'hung-up', size: 1024 });
});

test('a slow printer can be closed in the middle of a job that would take hours', async () => {
  const { printer, client } = await connectTo({ name: 'crawl', bytesPerSecond: 1 });
  client.write(Buffer.alloc(50000));
  await expect.poll(() => printer.jobs[0]?.size).toBeGreaterThan(0);
  await printer.close();
  expect(printer.jobs[0].outcome).toBe('dropped');
});
