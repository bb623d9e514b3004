import { expect, test } from 'vitest';
import { decoded } from '../../../support/decoding.js';
import { comparerWith, flate, onePage, pdfOf, stream } from './samples.js';

const BOX = '9 9 20 20 re f';
const OBJECTS = onePage(BOX);
const changed = (from, to) => pdfOf(OBJECTS.map((object) => object.replace(from, to)));
const drawing = (content) => pdfOf(onePage(content));
const compared = comparerWith(pdfOf(OBJECTS));

test.each([
  ['a wrong Count', changed('Count 1', 'Count 2')],
  ['a lost or repeated node', changed('[3 0 R]/Count 1', '[3 0 R 3 0 R]/Count 2')],
  ['a lost or repeated node', changed('[3 0 R]', '[9 0 R]')],
  ['a wrong Parent', changed('Parent 2', 'Parent 1')],
  ['a wrong Type', changed('/Page/', '/Leaf/')],
  ['without a MediaBox', changed('72 72', '72')],
  ['no catalog', pdfOf(OBJECTS).replace('Root 1', 'Root 2')],
  ['wrong syntax', changed('/Count 1', '/Count ]')],
  ['stated Length', changed('Length 14', 'Length 12')],
  ['%%EOF', pdfOf(OBJECTS).slice(0, -4)],
  ['Flate data is damaged', pdfOf(OBJECTS.with(3, stream(`${flate(BOX).slice(0, -1)}x`, '/Filter/FlateDecode')))],
  ['an unknown operator', drawing('9 9 20 20 rx f')],
  ['wrong operands for re', drawing('9 20 20 re f')],
  ['a Q without a q', drawing(`Q ${BOX}`)],
  ['an endless string', drawing(`${BOX} (a`)],
  ['a missing Font', drawing('BT /F 9 Tf ET')],
  ['stops with nocurrentpoint', drawing('9 9 l S')],
])('invalid: %s (%#)', async (rule, file) => {
  expect((await decoded(file)).undecoded?.invalid?.rule).toContain(rule);
});

test('a stream whose Length is a reference may end in CR', async () => {
  const candidates = Array.from({ length: 256 }, (_, count) => flate(`${BOX} %${'A'.repeat(count)}`));
  const data = candidates.find((each) => each.endsWith('\r'));
  const content = `<</Length 5 0 R/Filter/FlateDecode>>\nstream\n${data}\nendstream`;
  expect((await decoded(pdfOf([...OBJECTS.with(3, content), String(data.length)]))).undecoded).toBeUndefined();
});

test('a wrong Count names its object, and what may be a driver’s own command is not invalid', async () => {
  const file = changed('Count 1', 'Count 2');
  expect((await decoded(file)).undecoded.invalid.offset).toBe(file.indexOf('2 0 obj'));
  expect((await decoded(`${pdfOf(OBJECTS)}END`)).undecoded).not.toHaveProperty('invalid');
});

test('what a printer must support is a setting', async () => {
  const resources = `/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Courier>>>>/ExtGState<</G<</ca 0.5/FL 5/BG2/Default>>>>
/ColorSpace<</C[/CalGray<</WhitePoint[1 1 1]>>]>>`;
  const [catalog, pages, page] = onePage('', resources);
  const annotation = '/Annots[<</Subtype/Stamp/F 4/Rect[0 0 0 0]>>]/Tray 2/Contents';
  const content = stream(Buffer.from(`/Saturation ri 9 ${BOX}`).toString('hex'), '/Filter/ASCIIHexDecode');
  const file = pdfOf([catalog, pages, page.replace('/Contents', annotation), content]).replace('Size 5', 'Size 4');
  expect((await compared(file)).settings.map(({ name }) => name.slice(4))).toEqual([
    ...[
      'ExtGState FL',
      'Page entry Tray',
      'cross-reference form',
      'uses annotation',
      'uses colour space',
      'uses filter',
    ],
    ...['uses font of the printer', 'uses font type', 'uses operator ri', 'uses surplus operands', 'uses transparency'],
  ]);
});

test('the same page may be written another way', async () => {
  const content = `% a remark\nq BX 1 new EX /P <</A [(\\)) <61>]>> BDC ${BOX} EMC Q 1 i
q 1 0 0 1 -9 0 cm BI /W 4 /H 1 /CS /G /BPC 8 ID \x80(\x81] EI Q`;
  const file = pdfOf([...OBJECTS.with(3, stream(flate(content), '/Filter/FlateDecode')), '(unused)']);
  expect(await compared(file)).toMatchObject({ verdict: 'rendering', settings: [] });
});
