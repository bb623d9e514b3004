import { once } from 'node:events';
import { mkdir, mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { buildDocuments } from '../../../harness/documents/build/build.js';
import { readPdf } from '../read-pdf.js';

vi.setConfig({ testTimeout: 120_000 });
afterEach(() => vi.unstubAllEnvs());

async function folderWith(files: Record<string, string>): Promise<string> {
  const directory = await mkdtemp(join(tmpdir(), 'documents-'));
  onTestFinished(() => rm(directory, { recursive: true, force: true }));
  for (const [name, text] of Object.entries(files)) await writeFile(join(directory, name), `<!doctype html>${text}`);
  return directory;
}

async function build(html: string) {
  const directory = await folderWith({ 'page.html': html });
  await buildDocuments(directory);
  return readPdf(join(directory, 'page.pdf'));
}

const SOURCE = `
  <style>@page { size: 300pt 450pt; margin: 30pt } body { margin: 0; font: 12pt 'DejaVu Sans' }</style>
  <input name="who" value="Zoë"> <input type="checkbox" name="sure" checked>
  <p style="width: 60pt"><mark>wrapped highlight</mark></p>
  <a href="other.html" data-annotation="link">link</a>
  <div style="break-before: page; padding: 15pt 0 0 60pt">
    <div data-annotation="square" style="height: 45pt"></div>
  </div>`;

test('markup becomes fields and annotations, placed as on the printed page', async () => {
  const { pdf, annotations, text } = await build(SOURCE);
  expect(pdf.getPages().map((page) => Math.round(page.getWidth()))).toEqual([300, 300]);
  expect(pdf.getForm().getTextField('who').getText()).toBe('Zoë');
  expect(pdf.getForm().getCheckBox('sure').isChecked()).toBe(true);
  expect(annotations.map(({ type }) => type).sort()).toEqual([
    'Highlight',
    'Highlight',
    'Link',
    'Square',
    'Widget',
    'Widget',
  ]);
  expect(annotations.find(({ type }) => type === 'Square')).toMatchObject({
    page: 2,
    box: { x: 90, y: 360, width: 180, height: 45 },
  });
  expect(text).not.toContain('marker.invalid');
});

test('a source in a subfolder is built too, and its field may be bare', async () => {
  const directory = await folderWith({});
  await mkdir(join(directory, 'more'));
  await writeFile(
    join(directory, 'more/page.html'),
    '<input name="a" value="x" data-appearance="none"><input name="b">',
  );
  await buildDocuments(directory);
  const { annotations } = await readPdf(join(directory, 'more/page.pdf'));
  expect(annotations.map(({ hasAppearance }) => hasAppearance)).toEqual([false, true]);
});

test('a source gives the same bytes twice, also in another folder', async () => {
  const first = await build(SOURCE);
  expect((await build(SOURCE)).text).toBe(first.text);
  expect(first.pdf.getCreationDate()).toEqual(new Date('2000-01-01T00:00:00Z'));
  expect(first.text).not.toMatch(/Skia|Chrom/);
});

test('a missing font is an error even with a fallback, and nothing is written', async () => {
  const directory = await folderWith({
    'a.html': 'names no font',
    'b.html': `<p style="font-family: 'No Such Font', 'DejaVu Sans'">text`,
  });
  await expect(buildDocuments(directory)).rejects.toThrow(/b\.html: the font "No Such Font" is not installed/);
  expect(await readdir(directory)).toEqual(['a.html', 'b.html']);
});

test('a missing file or a network address is an error, and no connection is made', async () => {
  const connected = vi.fn();
  const server = createServer((socket) => connected(socket.destroy())).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/logo.png`;
  await expect(build(`<img src="absent.png"><img src="${url}">`)).rejects.toThrow(`cannot load absent.png, ${url}`);
  expect(connected).not.toHaveBeenCalled();
});

test('markup that cannot be built is quoted in the error', async () => {
  await expect(build('<p data-annotation="circle">x</p>')).rejects.toThrow('but got <p data-annotation="circle">');
});

test('a folder without sources is an error', async () => {
  await expect(buildDocuments(await folderWith({}))).rejects.toThrow('has no *.html files');
});

test('without Chromium the error gives the install command', async () => {
  const directory = await folderWith({ 'page.html': 'text' });
  vi.stubEnv('PPDPROOF_CHROMIUM', join(directory, 'absent'));
  await expect(buildDocuments(directory)).rejects.toThrow('which is not a program');
  vi.stubEnv('PPDPROOF_CHROMIUM', undefined);
  vi.stubEnv('PATH', directory);
  await expect(buildDocuments(directory)).rejects.toThrow('apt-get install chromium');
});
