import { expect, test } from 'vitest';
import { decoded, difference, viewOf } from '../../../support/decoding.js';

const raster = (rows, row = '\xf0\x0f') =>
  `\x1dv0\0${String.fromCharCode(row.length, 0, rows & 255, rows >> 8)}${row.repeat(rows)}`;
const receipt = (...parts) => `\x1b@${parts.join('')}\x1dV\x01`;
const bands = (...heights) => receipt(...heights.map((rows) => raster(rows)));
const BLOCK = raster(24, '\xff'.repeat(8));
const RIGHT = '\x1ba\x02';
const zpl = (digits) => `^XA^FO0,0^GFA,4,4,2,${digits}^FS^XZ`;
const epl = (...rows) => `\nN\nq16\nQ8,0\n${rows.map(([x, y, byte]) => `GW${x},${y},1,1\n${byte}\n`).join('')}P1\n`;
const writer = (rows) => `${'\x1b'.repeat(100)}\x1b@\x1bL\0\x20\x1bD\x01${rows}\x1bE`;
const tape = (rows) => `${'\0'.repeat(23)}\x1bC\0\x1bD\x01${rows}\x1bD\0\x16\x1bE`;
const brother = (count, rows) => `\x1b@\x1biz\x04\0\x0c\0${count}\0\0\0\0\0${rows}\x1a`;
const inBlock = (length) => `\x1bY\x01\0\0\0${length}${tape('\x16\xff')}\x1bY\0\0\0\0\0`;

const compared = async (before, after) => difference(await viewOf(before), await viewOf(after), true);

test.each([
  ['ESC a moves past an image', receipt(BLOCK, RIGHT, BLOCK, BLOCK), receipt(BLOCK, BLOCK, RIGHT, BLOCK)],
  ['ESC a moves past the only image', receipt(RIGHT, BLOCK), receipt(BLOCK, RIGHT)],
  ['a receipt is one blank row longer', receipt(BLOCK, raster(1, '\0')), receipt(BLOCK, raster(2, '\0'))],
  ['a dot changes beyond the edge', epl([0, 0, '\0'], [80, 0, '\0']), epl([0, 0, '\0'], [80, 0, '\x01'])],
])('it is content if %s', async (_, before, after) => {
  expect((await compared(before, after)).verdict).toBe('content');
});

test.each([
  ['\x1ba\x01', 184],
  ['\x1ba2', 368],
  ['\x1dL\x10\0\x1dW\x40\0\x1ba\x01', 40],
  ['\x1ba\x02\x1b@', 0],
])('after %j an image starts at dot %i', async (layout, left) => {
  expect((await decoded(receipt(layout, raster(1)))).pages[0].dots.width).toBe(left + 16);
});

test.each([
  ['tallest block', bands(...Array(200).fill(24)), bands(4800)],
  ['use of ESC J', receipt(raster(1), raster(1, '\0'), raster(1)), receipt(raster(1), '\x1bJ\x01', raster(1))],
  ['use of rows that overlap', epl([0, 0, '\0']), epl([0, 0, '\0'], [0, 0, '\xff'])],
  ['use of GW', epl([0, 0, '\0']), epl([0, 0, '\0']).replace('1,1\n', '1,1,')],
  ['use of lower-case digits', zpl('FFF0FFF0'), zpl('fff0fff0')],
  ['use of runs that pass the end of a row', zpl('JFJF'), zpl('NF')],
  ['place of a command within the page', writer('\x16a\x1bg\x16b\x16c'), writer('\x16a\x16b\x1bg\x16c')],
  ['rows beyond the number in ESC i z', brother('\x01', 'M\x02G\x03\0\x01aa'), brother('\x02', 'M\x02G\x02\0\xffa')],
  ['use of rows', brother('\x02', 'G\x02\0abG\x02\0a\0'), brother('\x02', 'G\x02\0abG\x01\0a')],
  ['use of Z', brother('\x02', 'G\x01\0aG\x01\0\0'), brother('\x02', 'G\x01\0aZ')],
  ['bytes between blocks', inBlock('\x25'), inBlock('\x24')],
])('%s is a setting', async (name, before, after) => {
  expect(await compared(before, after)).toMatchObject({ verdict: 'settings', exact: true, settings: [{ name }] });
});

test.each([
  ['another last band', bands(24, 24, 2), bands(24, 20, 6)],
  ["ZPL's repeat codes and line ends", zpl('FFF0FFF0'), zpl('IF0\r\n:').replace('^FO', '\n^FO')],
  ['rows in another order', epl([0, 0, 'a'], [0, 1, 'b']), epl([0, 1, 'b'], [0, 0, 'a'])],
  ["DYMO's runs and skips", writer('\x16\0\x16\xf0'), writer('\x1bf\x01\x01\x17\x83\x03')],
  ["a tape's tabs", tape('\x1bD\x02\x16\0a'), tape('\x1bB\x01\x16a')],
])('no dot or setting differs with %s', async (_, before, after) => {
  expect(await compared(before, after)).toMatchObject({ verdict: 'rendering', exact: true });
});

test.each([
  [zpl('FFF0'), 'too few rows'],
  [zpl('FFF0KF'), 'passes the end'],
  [zpl(':FFF0'), 'unknown or out of place'],
  [zpl('FFF0FFF0').replace('^XZ', ''), '^XZ is missing'],
  ['^XA^XZ^GFA,1,1,1,FF', 'outside ^XA'],
  [epl([0, 0, 'ab']), 'does not end with its line'],
  [epl([0, 0, 'a']).slice(0, -2), 'middle of a command'],
  [epl([0, 0, 'a']).slice(0, -3), 'middle of a label'],
  ['\x1bM01\x1bB\x1bg0x1a\f', 'no length'],
  ['! 0 203 203 8 1\r\nCG 1 1 0 0 a\r\n', 'no PRINT'],
  ['! 0 203 203 8 1\r\nPRINT\r\nCG 1 1 0 0 a\r\n', 'no label has been started'],
  [writer('\x17\x88'), 'passes the end'],
  [writer('\x1bf\x02\x01'), 'not followed by 1'],
  [inBlock('\x26'), 'shorter than its length'],
  [brother('\x01', 'M\x01Z'), 'no compression 1'],
  [receipt('\x1ba\x03', BLOCK), 'no justification 3'],
  [receipt(BLOCK.replace('\0', '\x04')), 'no raster mode 4'],
  [receipt(raster(0)), 'no dots'],
  [receipt(BLOCK, '\x1b*\0\x01\0a', BLOCK), 'within a line'],
  [receipt(BLOCK, '\x1b*\0\x01\0a\x1b@\n'), 'never printed'],
  [receipt('\x1d(L\x0b\x000p0\x01\x011\x08\0\x02\0a'), 'wrong length'],
])('invalid data %# is refused: %s', async (data, rule) => {
  expect((await decoded(data)).undecoded?.invalid?.rule).toContain(rule);
});

test.each([zpl(':Z64:eJz7/x8AAwAB/w==:0000'), '^XA^FO0,0^FDtext^FS^XZ', receipt(BLOCK, 'Total\n')])(
  'valid data %# that cannot be drawn is not called invalid',
  async (data) =>
    expect((await decoded(data)).undecoded).toEqual({ why: expect.any(String), hash: expect.any(String) }),
);

// Written after LPrint's source.
test.each([
  [
    'ZPL',
    '^MMT,Y\n~TA-010\n~SD15\n~HQES\n^PR4,4,4\n~DGR:LPRINT.GRF,4,2,\nHF,:^XA\n^POI\n^PW16\n^LH0,0\n^LT0\n^MNY\n^MTD\n' +
      '^PQ1, 0, 0, N\n^FO0,0^XGR:LPRINT.GRF,1,1^FS\n^XZ\n^XA\n^IDR:LPRINT.GRF^FS\n^XZ\n^CN1\n~HQES\n',
  ],
  ['TSPL', 'SIZE 2 mm,1 mm\nDIRECTION 90,0\nGAP 3 mm,0 mm\nDENSITY 8\nCLS\nBITMAP 0,0,2,1,1,\0\0PRINT 1,1\n'],
  ['EPL2', '\nN\nD7\nS2\nq16\nGW0,1,2,1\n\0\0\nP1\nC\n'],
  ['CPCL', '! 0 203 203 8 1\r\nPAGE-WIDTH 8\r\nCLS\nBITMAP 0,0,1,8,1,CG 1 1 0 1 \xff\r\nTONE 100\r\nFORM\r\nPRINT\r\n'],
  ['DYMO LabelWriter', writer('\x1bQ\0\0\x1bB\0\x1bq1\x1bd\x1bf\x01\x01\x16\xff')],
  ['DYMO LabelManager', tape('\x1bD\0\x16\x1bB\0\x1bD\x01\x16\xff')],
  ['Brother raster', `${'\0'.repeat(400)}\x1biS\x1b@\x1bia\x01\x1biD\x03Zg\0\x02\xff\xff\x1biM\x40\x1a`],
  ['ESC/POS', '\x1b@\x1dL\0\0\x1bv\x1dv00\x01\0\x01\0\xff\x1bJ\xcb\x1bi\x1bv\x1b@'],
])("LPrint's %s is decoded", async (language, data) => {
  const { undecoded, languages, pictures } = await decoded(data);
  expect([undecoded, languages]).toEqual([undefined, [language]]);
  expect(pictures.map(({ rgb }) => rgb.some((light) => light < 200))).toEqual([true]);
});
