import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { expectDamageDetected } from '../../../support/damage.js';
import { encoded, judged, rememberingJbig, sparsePage } from '../../../support/jbig.js';
import {
  bigEndian,
  doubled,
  dropped,
  fromHex,
  nth,
  patched,
  splitRecords,
  swapped,
  withChanged,
} from '../../../support/records.js';

const ZJ = { jbigHeader: 4, data: 5, startPlane: 9, band: 12 };
const zjChunk = (type, data = '') => `${bigEndian(16 + data.length)}${bigEndian(type)}\0\0\0\0\0\0ZZ${data}`;
const oplData = (data) => `RasterObject.Data#${data.length}=${data};`;
const lavaData = (data, letter = 'V') => `\x1b*b${data.length}${letter}${data}`;
const XQX_MORE = fromHex(
  '0000000600000000 0000000500000004 800000000000000400000030 400000000000000400000000 400000030000000400000001 8000000100000004deadbeef'.replaceAll(
    ' ',
    '',
  ),
);

function chunkRecord(bytes, text) {
  return /^(JZJZ|\xa5SLX)/.test(text) ? ['magic', 4] : [bytes.readUInt32BE(4), bytes.readUInt32BE(0)];
}

function xqxRecord(bytes, text) {
  if (text.startsWith(',XQX')) return ['magic', 4];
  if (text.startsWith('\0\x1b')) return ['NUL', 1];
  const [type, count] = [bytes.readUInt32BE(0), bytes.readUInt32BE(4)];
  return [type, 8 + (type === 7 ? count : count && bytes.readUInt32BE(16))];
}

function hbplRecord(bytes, text) {
  if (text[0] !== '\x1b') return ['planes', text.indexOf('\x1bPE')];
  return [text.slice(1, 3), 4 + bytes[3]];
}

function lavaflowRecord(_, text) {
  const [command, group = '', value, letter] = /^\x1b([&*][a-z])?(-?\d*)([A-Z])/.exec(text);
  return [group + letter, command.length + (/^\*[bg][VW]/.test(group + letter) ? Number(value) : 0)];
}

function oaktRecord(bytes) {
  const type = bytes.readUInt32LE(8);
  return [type, bytes.readUInt32LE(4) + (type === 0x3c ? bytes.readUInt32LE(36) : 0)];
}

function oplRecord(_, text) {
  const [command, name, length] = /^([\w.]+)(?:#(\d+)=|\?|=[^;]*;)/.exec(text);
  const kind = /^(Event=\w+|RasterObject.Extent=\w+)/.exec(command)?.[0] ?? name;
  return [kind.replace('RasterObject.', ''), command.length + (length ? Number(length) + 1 : 0)];
}

/** A job as c2esp and c2espC write it, since they are slow and depend on timing. */
function kodakJob(raster, image) {
  const fields = raster.replace(/\w+=/g, 'RasterObject.$&');
  const page = `Event=StartOfPage;Origin.Top=1.0mm;Resolution=150x150;${fields}${image}Event=EndOfPage;`;
  return Buffer.from(`LockPrinterWait?Event=StartOfJob;DeviceStatus?${page}Event=EndOfJob;UnlockPrinter?`, 'latin1');
}

const kodakBand = (data) =>
  `RasterObject.BandHeight=2;RasterObject.Extent=true,0,8,0,8;${oplData(fromHex(data))}Event=EndOfBand;`;
/** Any bytes are a valid arithmetic code. The header states 8 rows, and NEWLEN the 4 that were sent. */
const KODAK_JBIG = kodakJob(
  'BitsPerPixel=2;Planes=00FFFF,1P0000&000000,1P0000;Compression=JBIG;Width=8;Height=8;',
  kodakBand('000001000000002000000008000000027f000020c3a59617ff02') +
    'RasterObject.Extent=skip,2;'.repeat(2) +
    kodakBand('5a3c71e2ff02') +
    oplData(fromHex('ff05')) +
    oplData(fromHex('00000004ff02')),
);
const RUNS = Buffer.from([4, 0, 1, 0, 2, 0, 1, 0, 2, 0, 0, 0, 255, 0, 0, 0, 0, 255]);
const KODAK_ZLIB = kodakJob(
  'BitsPerPixel=8;Colorspace=sRGB;Compression=GZIPTok;Width=4;Height=2;',
  oplData(deflateSync(RUNS).toString('latin1')),
);

/** The paper codes are unknown or small ones, which keeps the pictures small. */
const SAMPLES = {
  ZjStream: {
    driver: 'foo2zjs -c -p99',
    record: chunkRecord,
    foreign: [zjChunk(11), zjChunk(ZJ.data), zjChunk(ZJ.data, '\0\0\0\0')],
  },
  'ZjStream in bands': { driver: 'foo2hp -c -p99', record: chunkRecord, foreign: [zjChunk(11), zjChunk(ZJ.band)] },
  SLX: { driver: 'foo2slx -c -p99', record: chunkRecord },
  XQX: { driver: 'foo2xqx -p99', record: xqxRecord, foreign: [XQX_MORE + bigEndian(7) + bigEndian(0)] },
  HBPL: { driver: 'foo2hbpl2 -c -p99', record: hbplRecord, foreign: ['\x1bDM\x04\0\0\0\0'] },
  HIPERC: { driver: 'foo2hiperc -Z1 -c -p15', rows: 512, record: chunkRecord },
  'HIPERC without JBIG': { driver: 'foo2hiperc -p15', rows: 512, record: chunkRecord },
  LAVAFLOW: { driver: 'foo2lava -c -p99', record: lavaflowRecord, foreign: ['\x1b*b0V', '\x1b*p9Y', '\x1b*x1K', '\f'] },
  OAKT: { driver: 'foo2oak -p99', rows: 300, record: oaktRecord },
  DDST: {
    driver: 'foo2ddst -p11',
    record: (_, text) => ['JBIG', text.indexOf('@PJL')],
    foreign: ['@PJL SET IMAGELEN=0\r\n'],
  },
  OPL: { driver: 'foo2lava -z1 -c -p99', record: oplRecord, dispensable: ['DrvVersion'], foreign: [oplData('')] },
  'OPL in bands': {
    bytes: KODAK_JBIG,
    record: oplRecord,
    dispensable: ['DeviceStatus'],
    foreign: [oplData(''), 'RasterObject.Extent=skip,0;'],
  },
  'OPL with zlib': { bytes: KODAK_ZLIB, record: oplRecord, dispensable: ['DeviceStatus'], foreign: [oplData('')] },
};

async function sampleOf(name) {
  const sample = SAMPLES[name];
  sample.bytes ??= await encoded(sample.driver, [sparsePage(sample.rows ?? 140)]);
  return { ...sample, split: splitRecords(sample.record) };
}

async function changed(name, kind, change) {
  const { bytes, split } = await sampleOf(name);
  return judged(bytes, withChanged(split(bytes.toString('latin1')), kind, change));
}

test.each(Object.keys(SAMPLES))('damage to %s is detected', async (name) => {
  const { bytes, ...sample } = await sampleOf(name);
  await expectDamageDetected(bytes, 12, { ...sample, adapt: rememberingJbig });
});

test.each([
  ['ZjStream', 'a chunk has no signature', ZJ.data, patched(0, 14, 'Y')],
  ['ZjStream', 'the length of a chunk does not fit its items', ZJ.startPlane, patched(0, 3, '\x18')],
  ['ZjStream', 'the chunk "start of plane" is out of place', ZJ.startPlane, doubled(0)],
  ['ZjStream', 'the chunk "pause" is out of place', ZJ.data, nth(0, (text) => zjChunk(11) + text)],
  ['ZjStream', 'the planes of a page are not K alone, or YMCK in order', ZJ.startPlane, swapped(0, 1)],
  ['ZjStream', 'a plane does not have the height of its page', ZJ.jbigHeader, patched(0, 27, '\x8d')],
  ['ZjStream', 'a field of a JBIG header is out of range', ZJ.jbigHeader, patched(0, 34, '\x07')],
  ['ZjStream', 'a JBIG image ends before its last row', ZJ.data, dropped(0)],
  ['ZjStream', 'a JBIG image has data after its last row', ZJ.data, doubled(0)],
  ['ZjStream', 'the JBIG marker 4 is not allowed', ZJ.data, patched(0, 16, '\xff\x04')],
  ['ZjStream in bands', 'the bands of a plane do not add up to its height', ZJ.band, doubled(4)],
  ['ZjStream in bands', 'a band comes before its JBIG header', ZJ.band, dropped(0)],
  ['XQX', 'the items of "start of page" do not have their stated length', 3, patched(0, 19, '\0')],
  ['XQX', 'the record "end of plane" is missing', 6, dropped(0)],
  ['HBPL', 'the planes of a page do not agree with its header', 'PS', patched(0, 19, '\x01')],
  ['HBPL', 'the record ESC PE is missing', 'PE', dropped(0)],
  [
    'HIPERC',
    'the planes of a page are not K alone, or CMYK in order',
    0,
    (texts) => [texts[1] + texts[0], '', ...texts.slice(2)],
  ],
  ['HIPERC', 'a band comes before the start of its plane', 0, dropped(1)],
  ['HIPERC', 'a plane starts twice', 0, doubled(1)],
  ['HIPERC without JBIG', 'a plane does not have all its rows', 1, dropped(1)],
  ['HIPERC without JBIG', 'a page has fewer planes than it states', 0, patched(0, 12, '\x04')],
  ['LAVAFLOW', 'the planes of a page do not agree with its header', '*gW', patched(0, 7, '\x01')],
  ['LAVAFLOW', 'ESC E (reset) is inside a plane', '*bV', nth(0, (text) => `${text}\x1bE`)],
  ['OAKT', 'a band does not start where the one before it ends', 0x3c, swapped(0, 1)],
  ['OAKT', 'the bands of a page do not fill its planes', 0x3c, dropped(1)],
  ['OAKT', 'the record "band" is out of place', 0x15, dropped(0)],
  ['DDST', 'no PJL follows the stated length of an image', 'JBIG', nth(0, (text) => `${text}\0`)],
  ['OPL', 'the planes of a page are not K alone, or CMYK in order', 'Planes', swapped(0, 1)],
  ['OPL in bands', 'the bands of a page do not add up to its height', 'Extent=skip', dropped(0)],
  ['OPL in bands', 'an extent is out of place', 'Extent=true', doubled(0)],
  ['OPL in bands', 'an image does not have the rows of its bands', 'Data', dropped(-1)],
  ['OPL with zlib', 'the rows of a page do not add up to its height', 'Height', () => ['RasterObject.Height=3;']],
])('%s is invalid if %s', async (name, rule, kind, change) => {
  expect(await changed(name, kind, change)).toMatchObject({ verdict: 'broken', rule });
});

const zjSplit = (at) =>
  nth(0, (text) => zjChunk(ZJ.data, text.slice(16, 16 + at)) + zjChunk(ZJ.data, text.slice(16 + at)));
const inTwo = (at, start, end, frame) => (text) => {
  const data = text.slice(start.exec(text)[0].length, end);
  return frame(data.slice(0, at), data.slice(at));
};
const oplSplit = (index, at) =>
  nth(
    index,
    inTwo(at, /^.*?=/, -1, (a, b) => oplData(a) + oplData(b)),
  );
/** NULs at the end of a stripe's code change no dot. */
const zjLonger = (nuls) =>
  nth(0, (text) => zjChunk(ZJ.data, text.slice(16).replace('\xff\x02', `${'\0'.repeat(nuls)}$&`)));

test.each([
  ['ZjStream', 'JBIG piece', ZJ.data, zjLonger(65536)],
  ['ZjStream', 'JBIG piece', ZJ.data, zjSplit(0)],
  ['ZjStream', 'JBIG piece', ZJ.data, zjSplit(3)],
  ['ZjStream', 'JBIG marker', ZJ.data, nth(0, (text) => text.replace(/\xff\x02(?=\0*$)/, '\xff\x03'))],
  ['ZjStream', undefined, ZJ.data, nth(0, (text) => zjChunk(ZJ.data, text.slice(16, -16)))],
  ['LAVAFLOW', 'place of a dot count', '*xK', doubled(0)],
  ['OPL in bands', 'OPL band', 'Data', (texts) => [texts[0] + texts[1], '', ...texts.slice(2)]],
  ['OPL with zlib', 'zlib piece', 'Data', oplSplit(0, 0)],
])('in %s, %s is a setting (%#)', async (name, setting, kind, change) => {
  expect(await changed(name, kind, change)).toMatchObject({ verdict: 'settings', names: setting ? [setting] : [] });
});

test.each([
  ['ZjStream', ZJ.data, zjSplit(8)],
  ['ZjStream', ZJ.data, zjLonger(1000)],
  ['SLX', ZJ.data, (texts) => zjLonger(65536)(texts).map((text) => text.replace('\0ZZ', '\0\xa5\xa5'))],
  [
    'XQX',
    7,
    nth(
      0,
      inTwo(5, /^.{8}/s, undefined, (...parts) =>
        parts.map((data) => bigEndian(7) + bigEndian(data.length) + data).join(XQX_MORE),
      ),
    ),
  ],
  [
    'LAVAFLOW',
    '*bW',
    nth(0, (text) => lavaData(text.replace(/^.*?W/, '').replace('\xff\x02', `${'\0'.repeat(32)}$&`), 'W')),
  ],
  ['OPL in bands', 'Data', oplSplit(1, 2)],
  ['OPL in bands', 'Extent=skip', () => ['RasterObject.Extent=skip,4;', '']],
  // c2espC starts a row with a blank run even if that has no dots.
  ['OPL with zlib', 'Data', () => [oplData(deflateSync(Buffer.of(0, 0, 1, 0, ...RUNS)).toString('latin1'))]],
  ['OPL with zlib', 'Data', () => [oplData(deflateSync(RUNS, { level: 0 }).toString('latin1'))]],
])('%s with the same dots in other pieces passes (%#)', async (name, kind, change) => {
  expect(await changed(name, kind, change)).toMatchObject({ verdict: 'rendering', exact: true });
});
