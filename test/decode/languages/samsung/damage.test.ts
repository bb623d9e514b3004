import { expect, test } from 'vitest';
import { expectDamageDetected } from '../../../support/damage.js';
import { inStack } from '../../../support/decoding.js';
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
import { againAfterCrash } from '../../../support/round-trip.js';

const [BAND, JBIG_PARAMETERS] = [0x0c, 0x14];
const RECORD_BYTES = { 0: 17, 1: 3, 9: 1, 0x13: 15 };
const MARKS = '40 380 6 6 rectfill 44 300 6 6 rectfill 1 0 0 setrgbcolor 60 380 6 6 rectfill showpage';
const drawn = (device) => `gs -q -dBATCH -dNOPAUSE -dFIXEDMEDIA -r300 -sOutputFile=- ${device} -c '${MARKS}'`;

/** The colour PPDs render in their last filter, so rastertoqpdl is run by itself. */
function splix(model, compression, colourSpace = 3) {
  const device = `-sDEVICE=cups -sPAPERSIZE=a6 -dcupsColorSpace=${colourSpace} -dcupsCompression=${compression}`;
  return inStack(`export PPD="$TMPDIR/a.ppd"
    /usr/lib/cups/daemon/cups-driverd cat drv:///splix-samsung.drv/${model}.ppd >"$PPD" &&
    ${drawn(device)} | ${againAfterCrash('/usr/lib/cups/filter/rastertoqpdl 1 user title 1 PageSize=A6')}`);
}

function qpdlRecord(bytes, sharesRecords) {
  const [type] = bytes;
  if (type !== BAND) return [type, RECORD_BYTES[type] ?? (bytes[1] === 0x10 ? 8 : 25)];
  const hasColour = bytes[6] <= 4;
  let at = 6;
  do at += 5 + hasColour + bytes.readUInt32BE(at + 1 + hasColour);
  while (sharesRecords && bytes[at] !== 0);
  return [type, at + Number(sharesRecords)];
}

function smartRecord(bytes, text) {
  const [line, name] = /^\$PJL (\w+).*\r\n/.exec(text) ?? [];
  return line ? [name, line.length] : [BAND, 4 + bytes.readUInt32BE(0)];
}

const SAMPLES = {
  'QPDL 0x0D': { make: () => splix('scx4200', 0x0d) },
  'QPDL 0x0E': { make: () => splix('scx4200', 0x0e) },
  'QPDL 0x11': { make: () => splix('clp500', 0x11, 6), sharesRecords: true },
  'QPDL 0x13': { make: () => encoded('foo2qpdl -c -z0 -p17', [sparsePage(256)]) },
  'QPDL 0x15': { make: () => encoded('foo2qpdl -c -z2 -p17', [sparsePage(256)]) },
  SMART: { make: () => inStack(drawn('-sDEVICE=gdi -sPAPERSIZE=a5')), record: smartRecord },
};

async function sampleOf(name) {
  const { make, sharesRecords = false, record = (bytes) => qpdlRecord(bytes, sharesRecords) } = SAMPLES[name];
  return { bytes: await (SAMPLES[name].bytes ??= make()), split: splitRecords(record) };
}

async function changed(name, kind, change) {
  const { bytes, split } = await sampleOf(name);
  return judged(bytes, withChanged(split(bytes.toString('latin1')), kind, change));
}

/** Changes the data of a band record, which starts at `start`, and corrects its length and checksum. */
function withData(index, start, change) {
  return nth(index, (text) => {
    const data = change(text.slice(start, -4));
    const sum = Buffer.from(data, 'latin1').reduce((total, byte) => total + byte, 0);
    return text.slice(0, start - 4) + bigEndian(data.length + 4) + data + bigEndian(sum);
  });
}

/** Adds a band of compression 0x0D after the last. */
const extraBand = (number, runs) => (texts) => {
  const [band] = withData(0, 11, () => fromHex(runs))(patched(0, 1, String.fromCharCode(number))(texts));
  return nth(-1, (text) => text + band)(texts);
};
/** NULs at the end of a stripe's code change no dot. */
const longerPacket = (nuls) =>
  withData(4, 12, (data) => {
    const part = data.slice(32).replace('\xff\x02', `${'\0'.repeat(nuls)}$&`);
    return data.slice(0, 4) + bigEndian(part.length) + data.slice(8, 32) + part;
  });

test.each(Object.keys(SAMPLES))('damage to %s is detected', async (name) => {
  const { bytes, split } = await sampleOf(name);
  await expectDamageDetected(bytes, 15, { split, adapt: rememberingJbig });
});

test.each([
  ['QPDL 0x0D', 'a band has a wrong checksum', BAND, patched(0, 12, '\x01')],
  ['QPDL 0x0D', 'band 1 is out of order', BAND, doubled(0)],
  ['QPDL 0x0D', 'a run of dots goes backwards', BAND, extraBand(20, '024002f00000')],
  ['QPDL 0x0D', 'a page has no header', 0, dropped(0)],
  ['QPDL 0x0D', 'a page has no end', 1, dropped(0)],
  ['QPDL 0x0E', 'the data of a band does not fit its size', BAND, withData(0, 11, (data) => data.slice(0, -8))],
  ['QPDL 0x13', 'a JBIG packet is missing', BAND, dropped(0)],
  ['QPDL 0x13', 'a JBIG packet has a wrong length', BAND, withData(4, 12, (data) => `${data}\0`)],
  ['QPDL 0x13', 'the bands or their colours are out of order', BAND, swapped(4, 5)],
  ['QPDL 0x15', 'a band has some colours, but not all four', BAND, dropped(1)],
  ['QPDL 0x15', 'a JBIG band comes before its header', JBIG_PARAMETERS, (texts) => texts.map(() => '')],
  ['SMART', 'band 0 is out of order', BAND, swapped(0, 1)],
  ['SMART', 'a page has two bitmaps', 'BITMAP', doubled(0)],
])('%s is invalid if %s', async (name, rule, kind, change) => {
  expect(await changed(name, kind, change)).toMatchObject({ verdict: 'broken', rule });
});

test.each([
  ['QPDL 0x0D', ['QPDL band'], extraBand(200, '00000000')],
  ['QPDL 0x0D', ['QPDL band'], extraBand(20, '0000')],
  ['QPDL 0x13', ['JBIG piece'], longerPacket(2 ** 19)],
  ['SMART', [], dropped(0)],
])('in %s, bands with the same dots can change the settings %j (%#)', async (name, names, change) => {
  expect(await changed(name, BAND, change)).toMatchObject({ verdict: 'settings', names });
});

test.each([
  ['QPDL 0x0D', extraBand(20, '00000000')],
  ['QPDL 0x13', longerPacket(100)],
  ['QPDL 0x15', (texts) => [6, 0, 2, 4, 7, 1, 3, 5].map((index) => texts[index])],
])('%s with the same dots in other bands passes', async (name, change) => {
  expect(await changed(name, BAND, change)).toMatchObject({ verdict: 'rendering', exact: true });
});

test('the compressions 0x0D and 0x0E of one raster are the same', async () => {
  const [runs, bytes] = [await sampleOf('QPDL 0x0D'), await sampleOf('QPDL 0x0E')];
  expect(await judged(runs.bytes, bytes.bytes)).toMatchObject({ verdict: 'rendering', exact: true });
});
