import fc from 'fast-check';
import { beforeEach, expect, test } from 'vitest';
import { decodeJbig, jbigStripeEnds } from '../../../harness/decode/codecs/jbig.js';
import { decodeTools } from '../../../harness/stack/decode-tools.js';
import { lazySandbox } from '../../../harness/stack/sandbox.js';
import { withScratch } from '../../../harness/system/scratch.js';
import { inStack } from '../../support/decoding.js';
import { project } from '../../support/project.js';

const pages = fc.sample(fc.uint8Array({ minLength: 3200, maxLength: 3200 }), { seed: 1, numRuns: 2 });
let streams;

beforeEach(async () => {
  if (streams) return;
  const here = project({ pbm: Buffer.concat(pages.flatMap((bits) => [Buffer.from('P4\n128 200\n'), bits])) });
  const encode = (page) =>
    inStack(`foo2zjs -g128x200 <pbm | (cd "$TMPDIR"; zjsdecode -r p -d p >/dev/null; cat p-0${page}-*.jbg)`, {
      pbm: here.path('pbm'),
    });
  streams = await Promise.all([1, 2].map(encode));
});

function bitmapsOf(list, tools = (real) => real) {
  return withScratch(async (scratch) => {
    const bitmaps = [];
    const context = { folder: scratch.path, ...tools(decodeTools(lazySandbox(scratch, {}))) };
    await decodeJbig(
      context,
      list.map((jbig, offset) => ({ jbig, offset })),
      (bitmap, index) => (bitmaps[index] = Buffer.concat([...bitmap.rows()])),
    );
    return bitmaps;
  });
}

test('many streams give their bitmaps in order', async () => {
  const order = Array.from({ length: 150 }, (_, index) => Number(index % 7 === 0));
  const bitmaps = await bitmapsOf(order.map((page) => streams[page]));
  expect(bitmaps.map((bitmap) => pages.findIndex((bits) => bitmap.equals(bits)))).toEqual(order);
});

test('a stream that is cut, too large or followed by data is refused', async () => {
  const [stream] = streams;
  await expect(bitmapsOf([stream.subarray(0, jbigStripeEnds(stream).at(-1) - 1)])).rejects.toThrow(
    'ends before its last row',
  );
  await expect(bitmapsOf([Buffer.concat([stream, Buffer.of(1)])])).rejects.toThrow('data after its last row');
  await expect(bitmapsOf([Buffer.from(stream).fill(0x7f, 4, 12)])).rejects.toThrow('outside the limits');
});

test('a stream that the program rejects is invalid, and the error has its place', async () => {
  // ATMOVE to a place further off than the header allows.
  const moved = Buffer.concat([
    streams[0].subarray(0, 20),
    Buffer.from('ff06000000007f00', 'hex'),
    streams[0].subarray(20),
  ]);
  await expect(bitmapsOf([streams[0], moved, streams[1]])).rejects.toMatchObject({ name: 'Invalid', offset: 1 });
});

test('without the program, the data is not called invalid, and the error names its package', async () => {
  const hidden = ({ shell }) => ({
    shell: (script, [inner], inputs) => shell(script, [`PATH=/opt; ${inner}`], inputs),
  });
  await expect(bitmapsOf(streams, hidden)).rejects.toMatchObject({
    name: 'Undecodable',
    message: expect.stringContaining('Add the package printer-driver-foo2zjs'),
  });
});
