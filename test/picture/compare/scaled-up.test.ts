import { expect, test } from 'vitest';
import { comparePictures } from '../../../harness/picture/compare/compare-pictures.js';
import { INKS, Sheet } from '../../../harness/picture/sheet.js';
import { characterChanges, isWithinADot, threePages } from '../../support/changed-characters.js';
import { inStack } from '../../support/decoding.js';
import { ALL_TESTS, project } from '../../support/project.js';

/** In points: one dot at 300 dpi. */
const DOT = 0.24;

/** Pages of two inches by one, drawn at `drawnDpi` and sent to a printer of `dpi`. */
async function pagesOf(program, drawnDpi, dpi = 600) {
  const [width, height, scale] = [2 * drawnDpi, drawnDpi, dpi / drawnDpi];
  const data = await inStack(`gs -q -sDEVICE=pbmraw -r${drawnDpi} -g${width}x${height} -o - a.ps`, {
    'a.ps': project({ 'a.ps': program }).path('a.ps'),
  });
  const count = program.split('showpage').length - 1;
  const rowBytes = Math.ceil(width / 8);
  return Array.from({ length: count }, (_, index) => {
    const bits = data.subarray(((index + 1) * data.length) / count - rowBytes * height);
    const sheet = new Sheet({ width: 144, height: 72 }, { wantsDetail: true });
    for (let y = 0; y < dpi; y++) {
      const row = bits.subarray(Math.floor(y / scale) * rowBytes);
      const dots = new Uint8Array(2 * dpi).map((_, x) =>
        (row[(x / scale) >> 3] << ((x / scale) & 7)) & 128 ? 255 : 0,
      );
      const place = { x: 0, y: (y * 72) / dpi, dotWidth: 72 / dpi, dotHeight: 72 / dpi };
      sheet.addSamples(dots, { count: dots.length }, place, INKS.black);
    }
    return { resolution: { x: dpi, y: dpi }, picture: sheet.finish() };
  });
}

const verdictOf = (before, after) => comparePictures(before, after).verdict;
const TEXT = '/Helvetica 10 selectfont 20 30 moveto (Total 1437.25) show';
const withRule = (y, rest = TEXT) => `${rest} 100 ${y} 10 0.5 rectfill showpage `;

test('in text scaled from 300 to 600 dpi, each changed character is caught and no shift is', async () => {
  const changes = characterChanges(ALL_TESTS ? 120 : 6).filter((change) => !isWithinADot(change));
  const pages = await pagesOf(changes.map((change) => threePages(change, 0.75 * DOT)).join(''), 300);
  changes.forEach((change, index) => {
    const [page, changed, shifted] = pages.slice(index * 3);
    expect.soft(verdictOf(page, changed), JSON.stringify(change)).toBe('changed');
    expect.soft(verdictOf(page, shifted), JSON.stringify(change)).not.toBe('changed');
  });
});

test('on a scaled page a rule may move by one drawn dot, but not by two, and may not vanish', async () => {
  const rules = [0, 1, 2, 3, 4].map((dots) => withRule(32 + dots * DOT));
  const [bare, ...pages] = await pagesOf(`${TEXT} showpage ${rules.join('')}`, 300);
  expect(pages.slice(1).map((page, index) => verdictOf(pages[index], page))).toEqual(Array(4).fill('noise'));
  expect([verdictOf(pages[0], pages[2]), verdictOf(pages[0], bare)]).toEqual(['changed', 'changed']);
});

test.for([
  ['is drawn at 600 dpi', 600, 600, TEXT, DOT],
  ['has too few edges to show how it was drawn', 300, 600, '', DOT],
  ['is scaled from 150 to 300 dpi', 150, 300, TEXT, 2 * DOT],
])('a rule may not move by two dots on a page that %s', async ([, drawnDpi, dpi, rest, by]) => {
  const [before, after] = await pagesOf(withRule(32, rest) + withRule(32 + by, rest), drawnDpi, dpi);
  expect(verdictOf(before, after)).toBe('changed');
});

test.for([300, 600])('a rule drawn at 300 dpi and sent at %i may grow by one dot, but not double', async (dpi) => {
  const rule = ([bottom, dots]) => `${TEXT} 100 ${(bottom + 0.25) * DOT} 10 ${(dots - 0.5) * DOT} rectfill showpage `;
  const rules = [
    [135, 2],
    [135, 3],
    [134, 4],
  ];
  const [thin, ...thicker] = await pagesOf(rules.map(rule).join(''), 300, dpi);
  expect(thicker.map((page) => verdictOf(thin, page))).toEqual(['noise', 'changed']);
});
