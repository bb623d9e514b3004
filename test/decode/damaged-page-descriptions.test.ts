import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decoded, inStack } from '../support/decoding.js';
import { project, ROOT } from '../support/project.js';

const DOCUMENT = `${ROOT}/docs-pdf/options/landscape.pdf`;
const SOURCES = {
  PDF: async () => readFileSync(DOCUMENT),
  PostScript: () => inStack('pdftops a.pdf -', { 'a.pdf': DOCUMENT }),
};

test.for(Object.keys(SOURCES))('%s that is cut cannot be decoded, and if corrupt it never throws', async (language) => {
  const [bytes, here] = [await SOURCES[language](), project()];
  expect((await decoded(bytes, here)).pages).toHaveLength(1);
  const place = fc.integer({ min: 1, max: bytes.length - 200 });
  const property = fc.asyncProperty(place, fc.array(place, { minLength: 1, maxLength: 20 }), async (cut, flips) => {
    expect(await decoded(bytes.subarray(0, cut), here)).toMatchObject({
      pages: [],
      undecoded: { why: expect.any(String) },
    });
    const corrupt = Buffer.from(bytes);
    for (const at of flips) corrupt[at] ^= 0x55;
    const { pages, undecoded } = await decoded(corrupt, here);
    expect(pages.length > 0).toBe(undecoded === undefined);
  });
  await fc.assert(property, { seed: 5, numRuns: 6 });
});
