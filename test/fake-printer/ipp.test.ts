import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { deflateRawSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { FakePrinter, readPrinterAttributes } from '../../fake-printer/index.js';
import { decodeMessage, encodeMessage } from '../../fake-printer/ipp/codec.js';
import { attribute } from '../../fake-printer/ipp/message.js';
import { flatten } from '../../fake-printer/ipp/value-text.js';
import { ippUri } from '../../harness/cups/pinning.js';
import { Sandbox } from '../../harness/stack/sandbox.js';
import { socketPath, withScratch } from '../../harness/system/scratch.js';
import { project, REFERENCE, ROOT, TEXT_PDF } from '../support/project.js';

const SAVED = readFileSync(`${ROOT}/ipp-printers/pdf.ipp`, 'utf8').replace(
  'supported "none"',
  'supported "none","gzip","deflate"',
);
const PDF = readFileSync(TEXT_PDF);

/** Runs the stack's ipptool against a printer. `script` has the URI in $URI and a PDF in a.pdf. */
const withIpptool = (attributes, script) =>
  withScratch(async (scratch) => {
    const workspace = await (await Sandbox.open(scratch)).workspace();
    const socket = socketPath(workspace.inputs, 'ipp.sock');
    const printer = await FakePrinter.start({ directory: workspace.folder, listen: { path: socket.path }, attributes });
    writeFileSync(join(workspace.inputs, 'a.pdf'), PDF);
    const { inputs } = workspace.paths;
    const container = workspace.start([
      '/bin/sh',
      '-c',
      `cd ${inputs}; URI=${ippUri(`${inputs}/ipp.sock`)}; exec 2>&1; ${script}`,
    ]);
    const [output, status] = await Promise.all([text(container.process.stdout.setEncoding('latin1')), container.ended]);
    await printer.close();
    socket.release();
    return { output, status, jobs: printer.jobs.map((job) => ({ ...job, data: readFileSync(job.file) })) };
  });

test("ipptool's tests of IPP/1.1 pass, and its documents are stored", async () => {
  const tests = 'ipp-1.1.test print-job-gzip.test print-job-deflate.test create-job.test';
  const { output, jobs } = await withIpptool(Buffer.from(SAVED), `ipptool -t -I -d NOPRINT=1 -f a.pdf $URI ${tests}`);
  expect(output).not.toContain('[FAIL]');
  expect(output.match(/\[PASS\]/g).length).toBeGreaterThan(20);
  expect(jobs.length).toBeGreaterThan(3);
  for (const { data, outcome } of jobs) expect([outcome, data.equals(PDF)]).toEqual(['complete', true]);
});

const SAVE = 'ipptool --ippserver /tmp/saved $URI get-printer-attributes.test >/dev/null 2>&1; cat /tmp/saved';
const REPLACED = /^(printer-(uri-|state$|state-reasons|is-accepting|strings|icons)|uri-)|time$/;
const listed = (saved) => flatten(readPrinterAttributes(saved)).filter(({ name }) => !REPLACED.test(name));
const real = REFERENCE ? readdirSync(`${REFERENCE}/ipp-printers`).filter((name) => name.endsWith('.ipp')) : [];

test('what ipptool saves of a printer is read as the same attributes', async () => {
  const saved = Buffer.from(
    `${SAVED}ATTR text printer-info "a \\"b\\", {c} # ü"\nATTR no-value printer-geo-location\n`,
  );
  const { output } = await withIpptool(saved, SAVE);
  expect(listed(Buffer.from(output, 'latin1'))).toEqual(listed(saved));
  expect(listed(saved)).toContainEqual({ name: 'printer-info', syntax: 'text', values: ['a "b", {c} # ü'] });
});

test.skipIf(!REFERENCE)(
  "real printers' responses are encoded as they were sent, and survive ipptool's text",
  async () => {
    for (const [index, name] of real.entries()) {
      const saved = readFileSync(`${REFERENCE}/ipp-printers/${name}`);
      expect(encodeMessage(decodeMessage(saved)).equals(saved), name).toBe(true);
      if (index % 6 > 0) continue;
      const { output } = await withIpptool(saved, SAVE);
      expect(listed(Buffer.from(output, 'latin1')), name).toEqual(listed(saved));
    }
  },
);

test.each([
  ['', 'it is empty'],
  ['*PPD-Adobe: "4.3"', 'neither an IPP response nor'],
  ['  sides-supported (1setOf keyword) = one-sided', 'ipptool -v'],
  ['\x02\0\0\0\0\0\0\x01\x04\x44\0', 'ends before its attributes do'],
  ['ATTR keyword a "b"', 'no document-format-supported'],
  ['ATTR keyword a b\nATTR integer c 1.5', 'line 2: "1.5" is no integer, in c'],
  ['ATTR keyword a "b', 'a quote is not closed'],
  ['ATTR collection a {\nMEMBER integer b 1', 'ends in the middle'],
])('the saved attributes %j are refused', (saved, message) => {
  expect(() => readPrinterAttributes(Buffer.from(saved))).toThrow(message);
});

async function served(options) {
  const printer = await FakePrinter.start({
    directory: project().path(),
    listen: { port: 0 },
    attributes: Buffer.from(SAVED),
    ...options,
  });
  onTestFinished(() => printer.close());
  const post = (...chunks) =>
    new Promise((resolve, reject) => {
      const sent = request({ ...printer.address, method: 'POST', headers: { 'content-type': 'application/ipp' } });
      sent
        .on('error', reject)
        .on('response', async (response) => resolve(decodeMessage(Buffer.concat(await response.toArray())).code));
      for (const chunk of chunks) sent.write(chunk);
      sent.end();
    });
  return { printer, post };
}
const START = [
  attribute('attributes-charset', 'charset', 'utf-8'),
  attribute('attributes-natural-language', 'naturalLanguage', 'en'),
  attribute('printer-uri', 'uri', 'ipp://localhost/ipp/print'),
];
const printJob = (operation = [], job = []) =>
  encodeMessage({
    version: [2, 0],
    code: 2,
    id: 1,
    groups: [
      { tag: 1, attributes: [...START, ...operation] },
      { tag: 2, attributes: job },
    ],
  });
const collection = (name, ...members) => ({ name, values: [{ tag: 0x34, bytes: Buffer.alloc(0), members }] });
const paper = (x, y) =>
  collection(
    'media-col',
    collection('media-size', attribute('x-dimension', 'integer', x), attribute('y-dimension', 'integer', y)),
  );
const format = (name) => [attribute('document-format', 'mimeMediaType', name)];
const compression = (name) => [attribute('compression', 'keyword', name)];

test('a job is taken byte by byte or compressed, with its attributes', async () => {
  const { printer, post } = await served();
  const bytes = [...printJob([], [paper(20990, 29704)])].map((byte) => Buffer.from([byte]));
  expect(await post(...bytes, PDF)).toBe(0);
  expect(await post(printJob(compression('gzip')), gzipSync(PDF))).toBe(0);
  expect(await post(Buffer.concat([printJob(compression('deflate')), deflateRawSync(PDF)]))).toBe(0);
  expect(await post(printJob([], [attribute('unheard-of', 'integer', 1)]), PDF)).toBe(1);
  expect(printer.jobs.map(({ file }) => readFileSync(file).equals(PDF))).toEqual([true, true, true, true]);
  expect(printer.jobs[0].attributes).toContainEqual({
    name: 'media-col.media-size.x-dimension',
    syntax: 'integer',
    values: ['20990'],
  });
});

test('what the attributes do not offer is refused, and so are damaged and oversized requests', async () => {
  const { printer, post } = await served({ maxBytes: 1 << 20 });
  const refusals = [];
  printer.on('refusal', (message) => refusals.push(message));
  const long = Array.from({ length: 20 }, (_, index) => attribute(`a${index}`, 'keyword', 'x'.repeat(30_000)));
  const requests = [
    [0x40a, 'image/urf is not in document-format-supported', printJob(format('image/urf')), PDF],
    [0x40a, 'the document is image/urf', printJob(), 'UNIRAST\0'],
    [0x411, 'is not application/pdf', printJob(format('application/pdf')), 'text'],
    [0x40b, 'copies=100 is not in copies-supported (1-99)', printJob([], [attribute('copies', 'integer', 100)]), PDF],
    [0x40b, 'sides=both', printJob([], [attribute('sides', 'keyword', 'both')]), PDF],
    [0x40b, 'media-size={x-dimension=29700 y-dimension=42000}', printJob([], [paper(29700, 42000)]), PDF],
    [0x40f, 'compression=compress', printJob(compression('compress')), PDF],
    [0x410, 'cannot be read', printJob(compression('gzip')), gzipSync(PDF).subarray(0, -20)],
    [0x410, 'cannot be read', printJob(compression('gzip')), Buffer.alloc(4 << 20, 1)],
    [0x408, 'larger than the limit', printJob(compression('gzip')), gzipSync(Buffer.alloc(50 << 20))],
    [0x408, 'larger than the limit', printJob(), Buffer.alloc(8 << 20)],
    [0x408, 'more than 256 KB', printJob(long), PDF],
    [0x400, 'ends before its attributes do', printJob().subarray(0, -5)],
  ];
  for (const [status, message, ...chunks] of requests)
    expect([await post(...chunks), refusals.pop()]).toEqual([status, expect.stringContaining(message)]);
  expect(await post(printJob(), PDF)).toBe(0);
});

test('every damaged request is answered, and a client that goes away stops no other', async () => {
  const { printer, post } = await served();
  const whole = printJob(format('application/pdf'), [paper(21000, 29700)]);
  const flips = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(flips, async (changes) => {
    const damaged = Buffer.from(whole);
    for (const [at, byte] of changes) damaged[at] = byte;
    expect(await post(damaged, '%PDF-')).not.toBe(0x500);
  });
  await fc.assert(property, { seed: 3, numRuns: 200 });

  const gone = request({ ...printer.address, method: 'POST', headers: { 'content-type': 'application/ipp' } }).on(
    'error',
    () => {},
  );
  const started = new Promise((resolve) => printer.once('job-start', resolve));
  gone.write(Buffer.concat([whole, PDF]));
  const { id } = await started;
  expect(await post(whole, PDF)).toBe(0);
  gone.destroy();
  await printer.idle();
  expect(printer.jobs.find((job) => job.id === id).outcome).toBe('dropped');
});
