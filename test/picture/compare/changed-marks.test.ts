import { expect, test } from 'vitest';
import { comparePictures } from '../../../harness/picture/compare/compare-pictures.js';
import { zoomOnDifference } from '../../../harness/picture/compare/zoom.js';
import { characterChanges, FORMATS, isWithinADot, threePages } from '../../support/changed-characters.js';
import { decoded, inStack } from '../../support/decoding.js';
import { ALL_TESTS, project } from '../../support/project.js';

/** In points: three quarters of a dot at 300 dpi. */
const SHIFT = 0.18;
const BATCH = 6;

async function pagesOf(program, format, paper = [144, 72]) {
  const here = project({ 'a.ps': program });
  const size = `-dDEVICEWIDTHPOINTS=${paper[0]} -dDEVICEHEIGHTPOINTS=${paper[1]}`;
  const data = await inStack(`gs -q -sstdout=%stderr ${format} ${size} -o - a.ps`, { 'a.ps': here.path('a.ps') });
  const { pages, pictures, undecoded } = await decoded(data, here, 'all');
  expect(undecoded).toBeUndefined();
  return pages.map((header, index) => ({ ...header, picture: pictures[index] }));
}

/** For each change: whether it is reported, and whether a shift is. */
async function judge(changes, name) {
  const shift = FORMATS[name].includes('-r600') ? SHIFT / 2 : SHIFT;
  const pages = await pagesOf(changes.map((change) => threePages(change, shift)).join(''), FORMATS[name]);
  return changes.map((change, index) => {
    const [page, ...others] = pages.slice(index * 3, index * 3 + 3);
    const [caught, falseAlarm] = others.map((other) => comparePictures(page, other).verdict === 'changed');
    return { change, caught, falseAlarm };
  });
}

test.for(Object.keys(FORMATS))('in %s, each changed character is caught and no shift is', async (name) => {
  const changes = characterChanges(ALL_TESTS ? 120 : BATCH);
  for (let first = 0; first < changes.length; first += BATCH) {
    const results = await judge(changes.slice(first, first + BATCH), name);
    expect(results.filter(({ change, caught, falseAlarm }) => falseAlarm || !(caught || isWithinADot(change)))).toEqual(
      [],
    );
  }
});

const DIGIT = { pair: '38', font: 'Helvetica', size: 10, x: 0, y: 0 };

test('a changed digit is caught on a dithered background, and in white on black', async () => {
  const backgrounds = ['0.85 setgray 0 0 144 72 rectfill 0 setgray', '0 0 144 72 rectfill 1 setgray'];
  const results = await judge(
    backgrounds.map((background) => ({ ...DIGIT, background })),
    'PCL at 300 dpi',
  );
  expect(results).toMatchObject(backgrounds.map(() => ({ caught: true, falseAlarm: false })));
});

const OTHER_SCREEN = '60 15 {dup mul exch dup mul add 1 exch sub 2 div} setscreen';
const show = (text, size = 8) => `/Helvetica ${size} selectfont 24 30 moveto (${text}) show`;

test.for([
  ['PCL at 300 dpi', 0.9, 0],
  ['PCL at 600 dpi', 0.9, 0],
  ['PCL at 300 dpi', 0.03, 1],
])('in %s, on a grey of %d, a changed digit or a lost hairline is caught in two dithers', async ([name, tint, ink]) => {
  const page = (screen, digit, line = '0 setlinewidth 30 15 moveto 15 0 rlineto stroke') =>
    `gsave ${screen} ${tint} setgray 0 0 144 72 rectfill ${ink} setgray ${show(`Total 14${digit}7`)} ${line}
    grestore showpage `;
  const program = ['', OTHER_SCREEN].map((screen) => page(screen, 3) + page(screen, 8) + page(screen, 3, ''));
  const [first, ...others] = await pagesOf(program.join(''), FORMATS[name]);
  const verdicts = others.map((other) => comparePictures(first, other).verdict);
  expect(verdicts).toEqual(['changed', 'changed', 'noise', 'changed', 'changed']);
});

test.for([300, 600])('at %i dpi, grey text in another dither is not taken for a solid mark', async (dpi) => {
  const page = (screen) => `gsave ${screen} 0.4 setgray ${show('Total 1437', 10)} grestore showpage `;
  const pages = await pagesOf(page('') + page(OTHER_SCREEN), FORMATS[`PCL at ${dpi} dpi`]);
  expect(comparePictures(...pages).verdict).toBe('noise');
});

test.for([
  ['PDF', { pair: '.:', font: 'Helvetica', size: 9, x: 0.6, y: 0.13 }],
  ['PCL XL', { pair: '- ', font: 'Courier', size: 8, x: 0.68, y: 0.3 }],
])('in %s, a shift across the edge of a pixel is not a change', async ([name, change]) => {
  expect(await judge([change], name)).toMatchObject([{ caught: true, falseAlarm: false }]);
});

test('a lost word in pale grey is caught in PDF', async () => {
  const page = (word) =>
    `/Helvetica 10 selectfont 20 50 moveto (Total) show 0.8 setgray 20 20 moveto (${word}) show showpage `;
  expect(comparePictures(...(await pagesOf(page('draft') + page(''), FORMATS.PDF))).verdict).toBe('changed');
});

test('a change in one ink is caught, and the zoom shows its place and colour', async () => {
  const format = '-sDEVICE=pwgraster -r300 -dcupsColorSpace=19 -dcupsBitsPerColor=8';
  const [before, after] = await pagesOf(threePages({ ...DIGIT, background: '1 1 0 setrgbcolor' }, 0), format);
  expect(comparePictures(before, after).verdict).toBe('changed');
  const zoom = zoomOnDifference(before.picture, after.picture);
  expect(zoom).toMatchObject({ x: expect.closeTo(22, 0), y: expect.closeTo(13.5, 0), after: { dpi: 300 } });
  expect(Buffer.from(zoom.after.rgb).includes(Buffer.from([255, 255, 0]))).toBe(true);
  expect(Buffer.compare(zoom.before.rgb, zoom.after.rgb)).not.toBe(0);
});

test('a PDF page larger than A3 is said to be compared without its small marks', async () => {
  const [page, , shifted] = await pagesOf(threePages(DIGIT, SHIFT), FORMATS.PDF, [1191, 1684]);
  expect(comparePictures(page, shifted).words).toContain('small marks not compared');
});
