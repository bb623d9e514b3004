import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { execa } from 'execa';
import { expect, test, vi } from 'vitest';
import { gatherPpds } from '../../harness/corpus/gather.js';
import { loadPpd } from '../../harness/corpus/load-ppd.js';
import { findDocuments } from '../../harness/documents/find-documents.js';
import { DOCUMENT, ppd } from '../support/printers.js';
import { project, TEXT_PDF } from '../support/project.js';

const PPD = ppd();
const latin1 = (path) => Buffer.from(path, 'latin1');
const shell = (here, script) => execa('bash', ['-ec', script], { cwd: here.path(), env: { LC_ALL: 'C' } });

/** The unpacked text of each PPD, by name. */
async function ppdsAt(path) {
  const files = await gatherPpds([path], { sandbox: () => Promise.reject(new Error('no stack is needed')) });
  const text = (data) => (data[0] === 0x1f ? gunzipSync(data) : data).toString();
  return Object.fromEntries([...files].map(([name, file]) => [name, text(readFileSync(file))]));
}

function vendorTree() {
  const here = project({
    'pkg/DEBIAN/control': 'Package: acme\nVersion: 1\nArchitecture: all\nMaintainer: Acme\nDescription: PPDs\n',
    'pkg/usr/share/ppd/a.ppd': PPD,
    'pkg/usr/share/ppd/b.ppd.gz': gzipSync(`${PPD}*% b\n`),
  });
  symlinkSync('a.ppd', here.path('pkg/usr/share/ppd/link.ppd'));
  // Two names that differ only in a byte that is not UTF-8, and one too long for a plain tar header.
  const accented = ['café.ppd', 'cafè.ppd', `${'é'.repeat(110)}.ppd`];
  for (const name of accented) writeFileSync(latin1(here.path(`pkg/usr/share/ppd/${name}`)), `${PPD}*% ${name}\n`);
  const expected = { 'a.ppd': PPD, 'b.ppd.gz': `${PPD}*% b\n`, 'link.ppd': PPD };
  for (const name of accented) expected[name] = `${PPD}*% ${name}\n`;
  return { here, expected };
}

test.each([
  'tar -cf x pkg',
  'tar --format=pax -czf x pkg',
  'tar -cjf x pkg',
  'tar --zstd -cf x pkg',
  'tar -c pkg | xz -0 --format=lzma >x',
  'zip -qry x.zip pkg; mv x.zip x',
  ...['none', 'gzip', 'xz', 'zstd'].map((method) => `chmod -R u=rwX,go=rX,g-s pkg; dpkg-deb -Z${method} -b pkg x`),
])('an archive is known by its content, and refused when cut short: %s', async (command) => {
  const { here, expected } = vendorTree();
  await shell(here, command);
  expect(await ppdsAt(here.path('x'))).toEqual(expected);
  const whole = readFileSync(here.path('x'));
  here.write({ 'cut.tar': whole.subarray(0, Math.min(whole.length - 20, 2048)) });
  await expect(ppdsAt(here.path('cut.tar'))).rejects.toThrow(/^Cannot read the PPDs of .*cut\.tar: .+ replace/);
});

test("a package's pyppd archive gives the names that it has when installed", async () => {
  const { here, expected } = vendorTree();
  here.write({ 'one.ppd': PPD });
  mkdirSync(here.path('pkg/usr/lib/cups/driver'), { recursive: true });
  await here.start(['corpus', 'pack', 'one.ppd', '--format', 'pyppd', '-o', 'pkg/usr/lib/cups/driver/acme']);
  await shell(here, 'chmod -R u=rwX,go=rX,g-s pkg; dpkg-deb -b pkg x.deb');
  expect(await ppdsAt(here.path('*.deb'))).toEqual({ ...expected, 'acme-one.ppd.gz': PPD });
});

test('an archive that is damaged, locked or without PPDs, or whose program is missing, says so', async () => {
  const here = project({ 'a.ppd': PPD, README: 'text' });
  await shell(here, 'zip -q0 ok.zip a.ppd; zip -qP secret locked.zip a.ppd; zip -q none.zip README; tar -cjf x a.ppd');
  here.write({ 'bad.zip': latin1(readFileSync(here.path('ok.zip'), 'latin1').replace('*PPD-', '*PPE-')) });
  await expect(ppdsAt(here.path('bad.zip'))).rejects.toThrow('a.ppd is damaged');
  await expect(ppdsAt(here.path('locked.zip'))).rejects.toThrow('a.ppd needs a password');
  await expect(ppdsAt(here.path('none.zip'))).rejects.toThrow('none.zip holds no .ppd');
  vi.stubEnv('PATH', here.path('tmp'));
  const withoutProgram = ppdsAt(here.path('x')).finally(() => vi.unstubAllEnvs());
  await expect(withoutProgram).rejects.toThrow(/bzip2 is needed.*apt-get install bzip2/);
});

test.each([
  ['a PDF document', readFileSync(TEXT_PDF)],
  ['an RPM package', latin1('\xed\xab\xee\xdb\x03\0')],
  ['a Windows program', latin1('MZ\x90\0')],
  ['an HTML page', '\n<!DOCTYPE html><pre>*PPD-Adobe: "4.3"'],
  ['a Git LFS pointer', 'version https://git-lfs.github.com/spec/v1\n'],
  ['an empty file', ''],
  ['plain text', gzipSync('Read me first\n')],
])('%s is named for what it is', async (kind, data) => {
  const here = project({ 'x.tar.gz': data, x: data });
  for (const name of ['x', 'x.tar.gz'])
    await expect(ppdsAt(here.path(name))).rejects.toThrow(`${name}: it is ${kind}, not a PPD. `);
  if (kind !== 'plain text') expect(() => loadPpd(here.path('x'))).toThrow(`it is ${kind}`);
});

test('Latin-1 names are found in folders, by globs and as Node passes them from the command line', async () => {
  const here = project();
  mkdirSync(latin1(here.path('Büro')));
  writeFileSync(latin1(here.path('Büro/café.ppd')), PPD);
  for (const path of ['', '*/*.ppd', 'B\ufffdro', 'B\ufffdro/caf\ufffd.ppd', 'Büro/café.ppd'])
    expect(await ppdsAt(here.path(path))).toEqual({ 'café.ppd': PPD });
  expect(loadPpd(here.path('B\ufffdro/caf\ufffd.ppd')).problems).toEqual([]);
  writeFileSync(latin1(here.path('Büro/cafè.ppd')), PPD);
  await expect(ppdsAt(here.path('Büro/caf\ufffd.ppd'))).rejects.toThrow('could be several files');
  here.write({ 'Büro/other.ppd': PPD });
  for (const path of ['', '*/*.ppd']) await expect(ppdsAt(here.path(path))).rejects.toThrow('is there twice');
});

test('a dangling link is reported, unless it is the lock of an editor', async () => {
  const here = project({ 'in/a.ppd': PPD, 'in/a.pdf': '%PDF-' });
  symlinkSync('user@host.1', here.path('in/.#a.ppd'));
  expect(await ppdsAt(here.path('in'))).toEqual({ 'a.ppd': PPD });
  for (const name of ['gone.ppd', 'gone.pdf']) symlinkSync('nowhere', here.path(`in/${name}`));
  for (const path of ['in', 'in/*.ppd', 'in/gone.ppd'])
    await expect(ppdsAt(here.path(path))).rejects.toThrow('gone.ppd: it is a link to nowhere');
  await shell(here, 'tar -cf docs.tar in/gone.pdf');
  for (const path of ['in', 'in/gone.pdf', 'docs.tar'])
    await expect(findDocuments([here.path(path)], undefined)).rejects.toThrow(/gone\.pdf.* is a link to .*nowhere/);
});

test('a run prints files with Latin-1 names, and gives the reason for each PPD that it refuses', async () => {
  const here = project({
    'ppds/bom.ppd': `\ufeff${PPD}`,
    'ppds/wide.ppd': gzipSync(Buffer.from(`\ufeff${PPD}`, 'utf16le')),
    'ppds/notes.ppd': 'Read me first',
    'ppds/page.ppd': '<html>Not found</html>',
  });
  symlinkSync('nowhere', here.path('ppds/gone.ppd'));
  writeFileSync(latin1(here.path('ppds/café.ppd')), PPD);
  mkdirSync(here.path('docs'));
  writeFileSync(latin1(here.path('docs/été.pdf')), Object.values(DOCUMENT)[0]);
  const { exitCode, cases } = await here.run(['--ppds', 'ppds', '--docs', 'docs', '--digests', 'digests', '-u']);
  const refused = (text) => ({ reason: 'invalid-ppd', message: expect.stringContaining(text) });
  expect({ exitCode, ...cases }).toMatchObject({
    exitCode: 1,
    café: { status: 'passed' },
    bom: refused('byte order mark (BOM), which CUPS refuses. Save it'),
    wide: refused('UTF-16, which CUPS refuses. Save it'),
    notes: refused('plain text'),
    page: refused('an HTML page'),
    gone: refused('a link to nowhere'),
  });
  expect(readdirSync(here.path('digests'))).toContain('été.pdf.digests');
  const lint = await here.start(['ppd', 'lint', 'ppds/bom.ppd']);
  expect(lint).toMatchObject({
    exitCode: 1,
    stdout: expect.stringContaining('bom.ppd:1: error: the file starts with a byte'),
  });
});
