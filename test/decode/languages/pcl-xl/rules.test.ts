import { expect, test } from 'vitest';
import { difference, viewOf } from '../../../support/decoding.js';
import { assembled } from '../../../support/pcl-xl.js';

const GREY = 'ColorSpace:c0=1 SetColorSpace';
const BOX = 'BoundingBox:e1=20,20,60,60 Rectangle';
const HEADER = '00000000fe000200425200000004012c012cffff00000000';
const GLYPH = '00000000000000080002ffff';
const PLAIN = 'StartLine:c1=0 BlockHeight:c1=2 CompressMode:c0=0 ReadImage #0040000080c00000';
const SOURCE = `UnitsPerMeasure:d1=300,300 Measure:c0=0 BeginSession SourceType:c0=0 DataOrg:c0=1 OpenDataSource
  CustomMediaSize:d1=1,1 CustomMediaSizeUnits:c0=0 SimplexPageMode:c0=0 BeginPage
  ${GREY} GrayLevel:c0=0 SetBrushSource NullPen:c0=0 SetPenSource ${BOX}
  NewPath Point:d3=99,20 SetCursor NumberOfPoints:c0=2 PointType:c0=0 LineRelPath #28000028 PaintPath
  FontName:c8=64 FontFormat:c0=0 BeginFontHeader FontHeaderLength:c1=24 ReadFontHeader #${HEADER} EndFontHeader
  FontName:c8=64 BeginChar CharCode:c0=2 CharDataSize:c1=12 ReadChar #${GLYPH} EndChar
  FontName:c8=64 CharSize:c0=1 SymbolSet:c1=0 SetFont Point:d3=20,99 SetCursor TextData:c8=2 Text
  Point:d3=99,99 SetCursor ColorMapping:c0=0 ColorDepth:c0=2 SourceWidth:c1=2 SourceHeight:c1=2 DestinationSize:d1=40,40
  BeginImage ${PLAIN} EndImage EndPage CloseDataSource EndSession`;
const runs = (data) => `StartLine:c1=0 BlockHeight:c1=2 CompressMode:c0=1 ReadImage #${data}`;
const view = (source) => viewOf(`) HP-PCL XL;2;0\n${assembled(source)}`);
let original;
const whole = () => (original ??= view(SOURCE));

async function changed(from, to) {
  expect(SOURCE.replace(from, to)).not.toBe(SOURCE);
  return view(SOURCE.replace(from, to));
}

test.each([
  ['GrayLevel needs a grey colour space', GREY, ''],
  ['RGBColor needs an RGB colour space', 'GrayLevel:c0=0', 'RGBColor:c8=0,0,0'],
  ['RGBColor cannot have 2 levels', 'GrayLevel:c0=0', 'RGBColor:c8=0,0'],
  ['ColorSpace cannot be 3', 'ColorSpace:c0=1', 'ColorSpace:c0=3'],
  ['NewPath does not take ROP3', 'NewPath', 'ROP3:c0=204 NewPath'],
  ['NewPath does not take attribute 200', 'NewPath', '200:c0=1 NewPath'],
  ['EndPage does not take MediaSource', 'EndPage', 'MediaSource:c0=1 EndPage'],
  ['BeginSession lacks Measure', 'Measure:c0=0', ''],
  ['BeginPage lacks CustomMediaSizeUnits', 'CustomMediaSizeUnits:c0=0', ''],
  ['SetPenSource lacks RGBColor or GrayLevel or NullPen', 'NullPen:c0=0', ''],
  ['BeginPage cannot have SimplexPageMode with DuplexPageMode', 'BeginPage', 'DuplexPageMode:c0=1 BeginPage'],
  ['MediaSource cannot have the data type 0xc1', 'BeginPage', 'MediaSource:c1=1 BeginPage'],
  ['LineCapStyle cannot be 4', 'NewPath', 'LineCapStyle:c0=4 SetLineCap'],
  ['LineDashStyle cannot have 21 lengths', 'NewPath', `LineDashStyle:c8=${Array(21).fill(1)} SetLineDash`],
  ['SetNeutralAxis needs protocol class 3', 'NewPath', 'AllObjectTypes:c0=0 SetNeutralAxis'],
  ['the tag 0x30 is out of place', 'NewPath', '48'],
  ['a value has no attribute', 'NewPath', '192 1 NewPath'],
  ['NewPath is out of place', 'EndImage', 'NewPath EndImage'],
  ['EndPage is out of place', 'EndImage', ''],
  ['the data ends in the middle of a session', 'EndSession', ''],
  ['LineRelPath has data, and no data source is open', /SourceType.*OpenDataSource/, ''],
  ['the data source is already open', 'CloseDataSource', 'SourceType:c0=0 DataOrg:c0=1 OpenDataSource'],
  ['LineRelPath needs 4 bytes of data, and has 6', '#28000028', '#280000280000'],
  ['PaintPath needs 0 bytes of data, and has 1', 'PaintPath', 'PaintPath #00'],
  ['curves cannot have 2 points', 'LineRelPath', 'BezierRelPath'],
  ['LineRelPath comes while the cursor is undefined', 'Point:d3=99,20 SetCursor', ''],
  ['ReadFontHeader needs 23 bytes of data, and has 24', 'Length:c1=24', 'Length:c1=23'],
  ['a font header has a wrong format, orientation, technology or variety', 'fe00', 'fe01'],
  ['a bitmap font has no resolution', '4252', '4253'],
  ["a font header's segments do not end where it does", 'ffff0000', 'fffe0000'],
  ['a font of this name already exists', /FontName.*EndFontHeader/, '$& $&'],
  ['characters are sent for a font that was not', '64 BeginChar', '65 BeginChar'],
  ['a character of a bitmap font has another format or class', GLYPH, `01${GLYPH.slice(2)}`],
  ["a character's data does not fit its size", '00080002', '00080001'],
  ["a character's size or offset is out of range", '00080002', '00000002'],
  ['Text comes before SetFont', /FontName:c8=64 CharSize.*SetFont/, ''],
  ['Text needs one spacing for each character', 'TextData', 'XSpacingData:c8=1,1 TextData'],
  ['an image needs a palette of 256 colours', 'ColorMapping:c0=0', 'ColorMapping:c0=1'],
  ['a palette cannot have 3 bytes in its colour space', GREY, `PaletteDepth:c0=2 PaletteData:c8=1,2,3 ${GREY}`],
  ["an image's rows are out of order", 'StartLine:c1=0', 'StartLine:c1=1'],
  ['an image has more rows than its height', 'SourceHeight:c1=2', 'SourceHeight:c1=1'],
  ['an image ends before its last row', 'SourceHeight:c1=2', 'SourceHeight:c1=3'],
  ['a block of an image has too much data for its rows', PLAIN, `${PLAIN}00`],
  ['a block of an image has too little data for its rows', PLAIN, PLAIN.slice(0, -2)],
  ['a block of an image has too much data for its rows', PLAIN, runs('f9000000')],
  ['a block of an image has too little data for its rows', PLAIN, runs('fa00')],
  ['a run passes the last row of its block', PLAIN, runs('f800')],
  ['a block is not one whole JPEG stream', 'CompressMode:c0=0', 'CompressMode:c0=2'],
])('broken: %s (%#)', async (rule, from, to) => {
  const after = await changed(from, to);
  expect([after.undecoded?.invalid?.rule, difference(await whole(), after).verdict]).toEqual([rule, 'broken']);
});

test('the offset is that of the operation', async () => {
  const { undecoded } = await viewOf(`) HP-PCL XL;2;0\n\0${assembled('Measure:c0=0 BeginSession')}`);
  expect(undecoded.invalid.offset).toBe(17);
});

test.each([
  ['the tag 0x91', 'NewPath', '145'],
  ['PatternSelectID', 'GrayLevel:c0=0', 'PatternSelectID:c3=1'],
  ['TrueType', 'fe00', '0100'],
  ['another symbol set', 'SymbolSet:c1=0', 'SymbolSet:c1=629'],
])('not implemented, and not invalid: %s', async (why, from, to) => {
  const { undecoded } = await changed(from, to);
  expect([undecoded.why, undecoded.invalid]).toEqual([expect.stringContaining(why), undefined]);
});

test.each([
  ['PCL XL BeginPage attribute 116', 'BeginPage', '116:d1=1,1 BeginPage'],
  ['PCL XL repeated attribute', 'GrayLevel', 'GrayLevel:c0=9 GrayLevel'],
  ['PCL XL use of ROP3', 'EndPage', 'ROP3:c0=90 SetROP EndPage'],
  ['PCL XL use of ColorSpace', 'EndPage', 'ColorSpace:c0=6 SetColorSpace EndPage'],
  ['PCL XL use of PushGS', 'EndPage', 'PushGS PopGS EndPage'],
  ['PCL XL use of PadBytesMultiple', 'ReadImage', 'PadBytesMultiple:c0=4 ReadImage'],
  ['PCL XL font header', 'fe000200', 'fe000001'],
  ['PCL XL setting after marks', 'EndPage', 'ColorTreatment:c0=1 SetColorTreatment EndPage'],
  [
    'PCL XL use of rows padded to 8 bytes',
    PLAIN,
    ['0040', '80c0']
      .map((row, y) => `StartLine:c1=${y} BlockHeight:c1=1 CompressMode:c0=1 ReadImage #01${row}fb00`)
      .join(' '),
  ],
])('%s is a setting', async (name, from, to) => {
  const { verdict, settings } = difference(await whole(), await changed(from, to));
  expect([verdict, settings.map((each) => each.name)]).toEqual(['settings', expect.arrayContaining([name])]);
});

test.each([
  [
    'rendering',
    'a path for a rectangle',
    BOX,
    'Point:d0=20,20 SetCursor NumberOfPoints:c1=3 PointType:c0=0 LinePath #3c143c3c143c PaintPath',
  ],
  ['rendering', 'runs for plain rows', PLAIN, runs('010040ff000180c0ff00')],
  ['rendering', 'white space', 'BeginPage', '10 BeginPage 0 32'],
  [
    'rendering',
    'an image copied, and not added to a black brush',
    'Point:d3=99,99',
    'ROP3:c0=204 SetROP Point:d3=99,99',
  ],
  ['content', 'a path that SetClipToPage discards', 'PaintPath', 'SetClipToPage PaintPath'],
])('%s: %s', async (verdict, _, from, to) => {
  expect(difference(await whole(), await changed(from, to)).verdict).toBe(verdict);
});

test('PopGS restores the path', async () => {
  const after = await changed('PaintPath', 'PushGS NewPath PopGS PaintPath');
  expect(Buffer.compare(after.page(0).picture.rgb, (await whole()).page(0).picture.rgb)).toBe(0);
});

const word = (value) => value.toString(16).padStart(4, '0');
/** A block of Fast Raster, eight dots wide and not compressed. */
function block(top, height) {
  const hex = `0001012c00020300000000000000${word(height)}0008${word(height)}0000${word(top)}01${'f0'.repeat(height)}`;
  const operation = assembled(`VUExtension:c2=${0x68702006} VUDataLength:c2=${hex.length / 2} VendorUnique`);
  return operation + Buffer.from(hex, 'hex').toString('latin1');
}
const fastRaster = (...blocks) =>
  viewOf(
    `) HP-PCL XL;2;0\n${assembled(/.*?BeginPage/s.exec(SOURCE)[0])}${blocks.join('')}${assembled('EndPage EndSession')}`,
  );

test('Fast Raster may be split another way, but not into taller, fewer or rising blocks', async () => {
  const before = await fastRaster(block(0, 128), block(128, 32));
  const after = async (...blocks) => difference(before, await fastRaster(...blocks), true);
  expect(await after(block(0, 80), block(80, 80))).toMatchObject({ verdict: 'rendering', exact: true });
  expect(await after(block(0, 160))).toMatchObject({ settings: [{ name: 'Fast Raster block height' }] });
  expect(await after(block(0, 128))).toMatchObject({ settings: [{ name: 'Fast Raster blocks end at row' }] });
  expect(await after(block(128, 32))).toMatchObject({
    settings: [{ name: 'Fast Raster blocks with a gap between them' }],
  });
  expect(await after(block(128, 32), block(0, 128))).toMatchObject({ verdict: 'broken' });
});
