import { expect, test } from 'vitest';
import { expectDamageDetected, splitBy } from '../../../support/damage.js';
import { difference, inStack, viewOf } from '../../../support/decoding.js';

const UEL = '\x1b%-12345X';
const PAGE = '1 0 0 setrgbcolor 30 60 9 2 rectfill 0 setgray 40 40 moveto 44 43 lineto stroke showpage';
const FOREIGN = ['*p+8X', '*p+1Y', '*rB', '*rC', '*r1A', '*r8S', '*t150R', '*b1Y', '*b0W', '*b0V', '*b1M', '&a90P'];
/** The commands of the group `*b` are taken one by one, since some drivers combine all rows of a page. */
const split = splitBy(
  /@PJL.*\r?\n|(?:\x1b\*b)?(\d*)([mvwyMVWY])|\x1b[!-/][`-~]?(?:[-+.\d]*[`-~])*([-+.\d]*)([@-^])|\x1b.|[A-Z]{2}[\d,]*;?|\f/y,
  ([text]) => text.replace(/[-+.\d]/g, ''),
  ([, count, letter, value, last]) => (/^[vw]$/i.test(letter) ? Number(count) : last === 'W' ? Number(value) : 0),
);
const detected = (text, options) =>
  expectDamageDetected(Buffer.from(text, 'latin1'), 20, {
    split,
    foreign: [...FOREIGN.map((each) => `\x1b${each}`), '\r', '\n'],
    ...options,
  });

test.each(['ljet4', 'cdj550', 'dnj650c'])("damage to the PCL of Ghostscript's %s is detected", async (device) => {
  const size = '-r75 -dDEVICEWIDTHPOINTS=108 -dDEVICEHEIGHTPOINTS=108';
  const data = await inStack(`gs -q -dBATCH -sDEVICE=${device} ${size} -o - -c '${PAGE}'`);
  // The smallest paper is the fastest to draw.
  await detected(data.toString('latin1').replace(/(?<=\x1b&l)\d+(?=[Aa])/g, '78'));
});

/** Turns `*b2W<f00f>` into an escape sequence and its data. */
const pcl = (words) =>
  words
    .split(' ')
    .map((word) => (word === 'FF' ? '\f' : `\x1b${word}`))
    .join('')
    .replace(/<([\da-f]*)>/g, (_, hex) => Buffer.from(hex, 'hex').toString('latin1'));
const page = (words) => pcl(`E &l78A *t300R ${words} FF E`);

/** A row of 16 dots and then copies of it, in blocks of `rows`. */
function brother(rows, total = 384) {
  const block = (count) =>
    `${count + 4}w${String.fromCharCode(count >> 8, count & 255)}\x01\x80\x5a${'\0'.repeat(count - 1)}`;
  const blocks = Array.from({ length: Math.ceil(total / rows) }, (_, at) => block(Math.min(rows, total - at * rows)));
  return `${UEL}@PJL SET PAPER = 3X5\n@PJL ENTER LANGUAGE = PCL\n\x1bE\x1b*b1030m${blocks.join('')}1030M\f${UEL}`;
}

test("damage to Brother's blocks is detected", () => expectDamageDetected(Buffer.from(brother(3, 6), 'latin1'), 20));

test('damage to the modes 10 and 5, a palette and PJL is detected', () => {
  const pjl = '@PJL JOB NAME = "a"\r\n@PJL COMMENT made here\r\n@PJL SET IMAGELEN=9\r\n@PJL ENTER LANGUAGE=PCL\r\n';
  const direct = '*g20W<061f0002012c012c09000101012c012c0a012001> *r16S *r1A *p30Y *b2V<80f0> *b4W<82112233> *b20Y';
  const indexed = '*v6W<000102080808> *v200A *v90B *v1I *p60X *r9T *r1A *b5M *b8W<000002451405000a>';
  return detected(`${UEL}${pjl}${page(`${direct} *b0V *b3W<088421> *rC ${indexed} *rB`)}${UEL}@PJL EOJ\r\n`, {
    dispensable: ['@PJL COMMENT made here\r\n'],
  });
});

const compared = async (before, after) => difference(await viewOf(before), await viewOf(after), true);
const ROW = '*b2W<f00f>';
const START = `*p300x300Y *r1A ${ROW}`;

test.each([
  [
    'a move ends raster mode, so that the next start takes effect',
    `${START} *p600X *r1A ${ROW}`,
    `${START} *rB *p600X *r1A ${ROW}`,
  ],
  ['a raster with no start keeps the margin', `${START} *p600X ${ROW}`, `${START} ${ROW}`],
  ['ESC *rB keeps the margin', `${START} *rB ${ROW}`, `${START} ${ROW}`],
  ['ESC *rC resets the margin', `${START} *rC ${ROW}`, `${START} *rB *r0A ${ROW}`],
  ['any other command clears the seed row', `${START} *b3M &l0L *b0W`, START],
  ['raster mode ignores a resolution', `${START} *t150R *rB ${ROW}`, `${START} ${ROW}`],
  ['the cursor is left at the margin', `*p300X *r0A *rB *r1A ${ROW}`, ROW],
  ['the cursor goes to the foot of the raster', `*r9T ${START} *p+0X ${ROW}`, `${START} *b8Y ${ROW}`],
])('%s', async (_, one, other) => {
  expect((await compared(page(one), page(other))).exact).toBe(true);
});

test('an image that moves after an implicit end is content', async () => {
  const [before, after] = [300, 600].map((x) => page(`${START} *p${x}x900Y *r1A ${ROW} *rB`));
  expect((await compared(before, after)).verdict).toBe('content');
});

test.each([
  ['drawing command', `${START} *b20Y ${ROW}`, `${START} *p+20Y ${ROW}`],
  ['drawing command', `*b9M *b0M ${ROW}`, ROW],
  ['commands before a setting', `*p9Y &l1H ${ROW}`, `&l1H *p9Y ${ROW}`],
  ['commands before a setting', `*b1Y &l1H *p0Y ${ROW}`, `&l1H *p0Y ${ROW}`],
  ['setting among the rows', `${ROW} *o1M ${ROW} ${ROW}`, `${ROW} ${ROW} *o1M ${ROW}`],
  ['ignored in raster mode', `*r99S ${ROW} *r8S`, `*r99S ${ROW}`],
  ['value with a plus sign', `&a5C ${ROW}`, `&a+5C ${ROW}`],
  ['row without its last plane', `*r-3U *b1V<ff> ${ROW} *b0V`, `*r-3U *b1V<ff> ${ROW}`],
  ['page that ends in raster mode', `*rB ${ROW}`, `*rB ${ROW} *rB`],
  ['transfer of more bytes than', `*b32768W<${'00'.repeat(32768)}>`, '*b0W'],
])('`%s` is a setting (%#)', async (name, before, after) => {
  const { verdict, settings } = await compared(page(before), page(after));
  expect([verdict, settings.map((each) => each.name)]).toEqual(['settings', [name]]);
});

test.each([
  ['another mode below the highest', `*b3M *b2W<00f0> *b2M *b2W<ff0f>`, `*b3M *b2W<00f0> *b3W<200f0f>`],
  ['a blank row for a skip', `*b1Y ${ROW}`, `*b0W ${ROW}`],
  ['a raster that is split', `${START} ${ROW} *rB`, `${START} *rB *t300R *r1A ${ROW} *rB`],
])('%s is harmless', async (_, before, after) => {
  expect(await compared(page(before), page(after))).toMatchObject({ verdict: 'rendering', exact: true });
});

test("the size of Brother's blocks leaves the picture alone, and is a setting only above 64 rows", async () => {
  const [large, usual, small] = [await viewOf(brother(128)), await viewOf(brother(64)), await viewOf(brother(25))];
  expect(usual.page(0).picture.rgb.some((level) => level < 255)).toBe(true);
  expect(Buffer.compare(large.page(0).picture.rgb, usual.page(0).picture.rgb)).toBe(0);
  expect(difference(usual, large, true)).toMatchObject({ words: ['`limit of rows in a block` 64 → 128'], exact: true });
  expect(difference(usual, small, true)).toMatchObject({ verdict: 'rendering', exact: true });
});

test.each([
  ['the data ends in the middle of a page', pcl(`E ${ROW}`)],
  ['an escape sequence is not PCL', page('*p1.2.3X')],
  ['a compressed row is cut short', page('*b9M *b2W<03ff>')],
  ['adaptive compression has no method 6', page('*b5M *b3W<060001>')],
  ['a block holds more than its rows', page('*b1030M *b4W<0001ffff>')],
  ['an ink has fewer than two levels', page('*g8W<0201012c012c0001>')],
  ['a colour has no resolution', page('*g8W<02010000012c0002>')],
])('invalid: %s', async (rule, data) => {
  expect((await viewOf(data)).undecoded.invalid.rule).toBe(rule);
});
