import { expect, test } from 'vitest';
import { difference, inStack, viewOf } from '../../../support/decoding.js';
import { encoded, randomPage } from '../../../support/jbig.js';
import { project, slowTest } from '../../../support/project.js';
import { decodedInDetail, inkedDots } from '../../../support/round-trip.js';

const WIDTH = 256;
const [CYAN, MAGENTA, YELLOW, BLACK] = [0, 1, 2, 3];

async function expectRoundTrip(driver, language, pages) {
  const job = await decodedInDetail(await encoded(driver, pages));
  expect([job.undecoded, job.pages.length]).toEqual([undefined, pages.length]);
  expect(job.languages).toContain(language);
  const channels = / -c\b/.test(driver) ? [CYAN, MAGENTA, YELLOW] : [undefined];
  pages.forEach((page, index) => {
    for (const channel of channels) {
      const given = page.map((ink) => (ink === BLACK || ink === channel ? 255 : 0));
      expect(Buffer.concat(inkedDots(job.pictures[index], channel)).equals(given)).toBe(true);
    }
  });
}

const DRIVERS = [
  ['foo2zjs -c', 'ZjStream'],
  ['foo2hp -c', 'ZjStream'],
  ['foo2slx -c', 'SLX'],
  ['foo2xqx', 'XQX'],
  ['foo2hbpl2 -c', 'HBPL'],
  ['foo2hiperc', 'HIPERC'],
  ['foo2lava -c', 'LAVAFLOW'],
  ['foo2lava -z1 -c', 'OPL'],
  ['foo2oak', 'OAKT'],
  ['foo2ddst', 'DDST'],
];

test.each(DRIVERS)('what %s writes decodes as %s, dot for dot', (driver, language) =>
  expectRoundTrip(driver, language, [randomPage(1)]),
);

test('the two images of an OAKT band give four levels of grey', async () => {
  const row = Buffer.alloc(WIDTH).fill(130, 64).fill(255, 128);
  const pgm = Buffer.concat([Buffer.from(`P5\n# grey\n${WIDTH} 64\n255\n`), ...Array(64).fill(row)]);
  const output = await inStack(`foo2oak -b2 -r600x600 -g${WIDTH}x64 <pgm`, { pgm: project({ pgm }).path('pgm') });
  const rows = inkedDots((await decodedInDetail(output)).pictures[0]);
  expect(new Set(rows.flatMap((dots) => [...dots.subarray(0, 64)]))).toEqual(new Set([255]));
  expect(new Set(rows.flatMap((dots) => [...dots.subarray(64, 128)]))).toEqual(new Set([85, 170]));
});

for (const [driver, language] of [
  ['foo2zjs -z1 -P', 'ZjStream'],
  ['foo2hiperc -Z1', 'HIPERC'],
  ['foo2lava -z2', 'LAVAFLOW'],
  ['foo2xqx', 'XQX'],
  ['foo2ddst', 'DDST'],
]) {
  slowTest(`${driver} decodes with two pages, each in several pieces`, () =>
    expectRoundTrip(driver, language, [randomPage(2, 3072), randomPage(3, 3072)]),
  );
}

for (const [driver] of DRIVERS) {
  slowTest(`another picture changes no setting of ${driver}, and no unaccounted byte`, async () => {
    const pages = [randomPage(4, 3072), randomPage(5, 3072).fill(4, 2000)];
    const [large, small] = await Promise.all(pages.map((page) => encoded(driver, [page])));
    const { verdict, words, settings } = difference(await viewOf(large), await viewOf(small));
    expect([verdict, settings]).toEqual(['content', []]);
    expect(words.join()).not.toContain('accounts for');
  });
}
