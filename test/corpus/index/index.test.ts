import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PrinterIndex } from '../../../harness/corpus/index/printer-index.js';
import { SetupError } from '../../../harness/system/setup-error.js';
import { ppd } from '../../support/printers.js';
import { project } from '../../support/project.js';

const FILES = {
  'ppds/full.ppd': ppd(`*Password: "0"
*Throughput: "12"
*FreeVM: "1000000"
*DefaultResolution: 600dpi
*ScreenFreq: "60.5"
*cupsFilter: "application/vnd.cups-raster 0 rastertoproof"
*OpenUI *InputSlot/Tray: PickOne
*DefaultInputSlot: Upper
*InputSlot Upper/Top tray: "1 settray"
*CloseUI: *InputSlot
*OutputBin Rear: "2 setbin"
*DefaultFont: Courier
*Font Courier: Standard "(002.004S)" Standard ROM
*Font Symbol: Special "(001.007S)" Special ROM`),
  'ppds/other.ppd': ppd().replaceAll('Proof', 'Acme'),
  'ppds/plain.ppd': ppd(),
  'clusters/large_clusters.txt': 'plain.ppd\tfull.ppd\n',
  'clusters/small_clusters.txt': 'full.ppd\nplain.ppd\n',
};

async function indexed(more = {}) {
  const folder = project({ ...FILES, ...more });
  const made = await folder.start(['corpus', 'index', '-i', 'ppds', '-o', 'index']);
  const list = (...words) => folder.start(['corpus', 'list', 'index', '--clusters', 'clusters', ...words]);
  return { ...folder, made, list };
}

test('a record holds the printer, its papers, bins, fonts, filters and clusters', async () => {
  const { made, list } = await indexed();
  expect(made).toMatchObject({ exitCode: 0, stderr: '' });
  const [record] = JSON.parse((await list('--name', 'full.ppd', '--json')).stdout);
  expect(record).toMatchObject({
    products: ['Test'],
    password: '0',
    throughput: 12,
    freeVm: 1_000_000,
    resolution: '600dpi',
    screenFrequency: 60.5,
    papers: { default: 'A4', choices: [{ dimensions: [595, 842], imageableArea: [0, 0, 595, 842] }, { name: 'A5' }] },
    inputBins: { default: 'Upper', choices: [{ name: 'Upper', text: 'Top tray', command: '1 settray' }] },
    outputBins: { choices: [{ name: 'Rear', command: '2 setbin' }] },
    fonts: { default: 'Courier', others: ['Symbol'] },
    filters: ['rastertoproof'],
    clusters: { large: 'plain.ppd', small: 'full.ppd' },
  });
});

test('list finds printers by maker, model and filter, and fails when none matches', async () => {
  const { list } = await indexed();
  const rows = async (...words) => (await list(...words)).stdout.split('\n').slice(1);
  expect(await rows('--maker', 'acme')).toEqual(['other.ppd\tAcme\tAcme Test\t-\t-\t-']);
  expect(await rows('--model', 'proof t', '--filter', 'raster')).toEqual([
    'full.ppd\tProof\tProof Test\trastertoproof\tplain.ppd\tfull.ppd',
  ]);
  expect(await list('--name', 'absent.ppd', '--json')).toMatchObject({ exitCode: 1, stdout: '[]' });
});

test('unreadable files are named and the rest are indexed', async () => {
  const broken = { 'ppds/cut.ppd.gz': Buffer.from(`\x1f\x8b${'x'.repeat(30)}`, 'latin1'), 'ppds/words.ppd': 'words' };
  const { made, start, path } = await indexed(broken);
  expect(made.stderr).toMatch(/cut.ppd.gz is left out.*\nwords.ppd is left out/);
  expect([made.exitCode, PrinterIndex.with(path('index'), ({ count }) => count)]).toEqual([1, 3]);
  const none = await start(['corpus', 'index', 'ppds/words.ppd', '-o', 'empty']);
  expect([none.exitCode, existsSync(path('empty'))]).toEqual([2, false]);
});

test('one printer is read without the others, and a damaged, cut or newer file is an error', async () => {
  const { path, write } = await indexed();
  const whole = readFileSync(path('index'));
  const read = (data, name) => {
    write({ changed: data });
    return PrinterIndex.with(path('changed'), (index) => index.record(index.find(name)));
  };
  const lastDamaged = Buffer.from(whole).fill(0, whole.length - 20);
  expect(read(lastDamaged, 'full.ppd').throughput).toBe(12);
  expect(() => read(lastDamaged, 'plain.ppd')).toThrow('printer 3 of 3 cannot be read');
  expect(() => read(Buffer.from(whole).fill(2, 8, 9), 'full.ppd')).toThrow('an index of version 2');
  expect(() => read(Buffer.from(whole).fill(2, 12, 13), 'full.ppd')).toThrow('count of printers is wrong');
  for (const size of [0, 7, 10, 19, 30, whole.length - 1]) {
    expect(() => read(whole.subarray(0, size), 'full.ppd')).toThrow(SetupError);
  }
});
