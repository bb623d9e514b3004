import { PDFDocument, rgb } from 'pdf-lib';
import { expect, test } from 'vitest';
import { expectDamageDetected } from '../../../support/damage.js';
import { judged } from '../../../support/jbig.js';
import { project } from '../../../support/project.js';
import { bigEndian, dropped, nth, patched, splitRecords, withChanged } from '../../../support/records.js';
import { printed } from '../../../support/round-trip.js';

const MODELS = { 1: 'officejet_4300', 2: 'deskjet_d4100' };
const [SWEEP, DATA] = ['0 3', '0 4'];
const split = splitRecords((bytes) => [`${bytes[4]} ${bytes[5]}`, bytes.readUInt16BE(1) + bytes.readUInt16BE(8)]);
const samples = {};

/** A sweep reaches from the left margin to its last dot, so the marks are near that margin. */
async function print(version) {
  const document = await PDFDocument.create();
  const page = document.addPage([288, 432]);
  page.drawRectangle({ x: 20, y: 380, width: 3, height: 3 });
  for (const y of [380, 300]) page.drawRectangle({ x: 24, y, width: 3, height: 3, color: rgb(1, 0, 0) });
  const file = project({ 'marks.pdf': await document.save() }).path('marks.pdf');
  const options = { ...(version === 1 && { OutputMode: 'DraftRGB' }), PageSize: 'Photo4x6', 'print-scaling': 'none' };
  return (await printed(`hpcups-hp-${MODELS[version]}_series.ppd.gz`, options, file)).output;
}

const sampleOf = (version) => (samples[version] ??= print(version));

/** Numbers the commands of the page again, so that the change is the only fault. */
function renumbered(text) {
  let reference;
  const next = ({ kind, text }) => {
    if (kind === '0 1') reference = text.charCodeAt(7);
    return /^0 [234]/.test(kind) ? text.slice(0, 6) + bigEndian(++reference, 2) + text.slice(8) : text;
  };
  return split(text).map(next).join('');
}

async function changed(kind, change, after = renumbered) {
  const bytes = await sampleOf(1);
  return judged(bytes, after(withChanged(split(bytes.toString('latin1')), kind, change)));
}

const dataPacket = (data) => `$\0\x10\0\0\x04\0\0${bigEndian(data.length, 2).repeat(2)}\xff\xff\xff$${data}`;
/** Adds a blank black sweep of version 1 before the page is ejected, in packets of `packetBytes`. */
function blankSweep({ y = 9000, columns = 1, nozzles = 8, margin, packetBytes = 2048 }) {
  return async () => {
    const bytes = await sampleOf(1);
    const commands = split(bytes.toString('latin1'));
    const sweep = Buffer.from(commands.find(({ kind, text }) => kind === SWEEP && text[32] === '\x01').text, 'latin1');
    const length = (columns * 2 * nozzles * sweep.readUInt16BE(49)) / sweep.readUInt16BE(51);
    sweep.writeUInt32BE(length, 10);
    sweep.writeUInt32BE(y, 14);
    if (margin) sweep.writeUInt32BE(margin, 18);
    for (const at of [37, 45]) sweep.writeUInt32BE(((columns * 16 - 1) * 2400) / sweep.readUInt16BE(53), at);
    sweep.writeUInt16BE(nozzles, 59);
    const packets = '\0'.repeat(length).replace(new RegExp(`\0{1,${packetBytes}}`, 'g'), dataPacket);
    return changed(
      '0 2',
      nth(0, (eject) => sweep.toString('latin1') + packets + eject),
    );
  };
}

test.each([1, 2])('damage to version %i is detected', async (version) =>
  expectDamageDetected(await sampleOf(version), 20, { split }),
);

test.each([
  ['a command is missing or repeated', () => changed(DATA, patched(0, 6, '\0\x06'), (text) => text)],
  ['the data of a sweep has the wrong length', () => changed(DATA, dropped(0))],
  ['a packet is not closed', () => changed(DATA, patched(0, 15, '#'))],
  [
    'the command 3 is out of place',
    () =>
      changed(
        '0 2',
        nth(0, (eject) => eject + eject.replace('\x02', '\x03')),
      ),
  ],
  ['a sweep goes back up the page', blankSweep({ y: 0 })],
  ['the 1 bytes of a sweep do not fit its edges and nozzles', () => changed(SWEEP, patched(0, 10, bigEndian(1)))],
])('a job is invalid if %s', async (rule, judge) => {
  expect(await judge()).toMatchObject({ verdict: 'broken', rule });
});

test.each([
  ['LIDIL nozzles', { nozzles: 408 }],
  ['LIDIL left margin', { margin: 8 }],
  ['LIDIL data packet', { columns: 20, nozzles: 400, packetBytes: 4000 }],
])('%s is a setting', async (name, sweep) => {
  expect(await blankSweep(sweep)()).toMatchObject({ verdict: 'settings', names: [name] });
});

test('a blank sweep, and smaller packets, pass', async () => {
  const inTwo = nth(0, (text) => dataPacket(text.slice(16, 48)) + dataPacket(text.slice(48)));
  for (const result of [await blankSweep({})(), await changed(DATA, inTwo)])
    expect(result).toMatchObject({ verdict: 'rendering', exact: true });
});
