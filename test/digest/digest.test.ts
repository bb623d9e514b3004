import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { digestStream } from '../../harness/digest/digest.js';

const digestOf = async (...chunks) =>
  (await digestStream(Readable.from(chunks.map((chunk) => Buffer.from(chunk))))).digest;
const job = (uuid, dpi = 600, kernel = uuid === UUIDS[0] ? '6.1.0-28-amd64' : '6.18') =>
  `${'x'.repeat(300)}@PJL SET JOBATTR="JobAcct5=urn:uuid:${uuid}" RESOLUTION=${dpi}\n${`@PJL JOB OSINFO="Linux/${kernel}"\n`.repeat(2)}${'y'.repeat(300)}`;
const UUIDS = ['0c1d2e3f-aaaa-3bbb-4ccc-0123456789ab', 'ffffffff-1111-3222-4333-ba9876543210'];

test('data with nothing to mask has its plain XXH64', async () => {
  expect(await digestOf()).toBe('ef46db3751d8e999');
  expect(await digestOf('abc')).toBe('44bc2cf5ad770999');
});

test('a mask hides its value and nothing else on the line', async () => {
  expect(await digestOf(job(UUIDS[0]))).toBe(await digestOf(job(UUIDS[1])));
  expect(await digestOf(job(UUIDS[0]))).not.toBe(await digestOf(job(UUIDS[0], 300)));
});

test('the digest does not depend on where the stream is cut', async () => {
  const text = job(UUIDS[0]);
  const whole = await digestOf(job(UUIDS[1]));
  const property = fc.asyncProperty(fc.array(fc.nat(text.length), { maxLength: 8 }), async (cuts) => {
    const edges = [0, ...cuts.sort((a, b) => a - b)];
    expect(await digestOf(...edges.map((start, index) => text.slice(start, edges[index + 1])))).toBe(whole);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
