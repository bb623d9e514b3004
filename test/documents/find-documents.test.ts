import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { findDocuments } from '../../harness/documents/find-documents.js';
import { IMAGE } from '../../harness/documents/image.js';
import { withScratch } from '../../harness/system/scratch.js';
import { control, planned, smallSuite } from '../support/planning.js';
import { driver, OVERLAID, ppd } from '../support/printers.js';
import { project, ROOT } from '../support/project.js';

const bundled = (name) => readFileSync(`${ROOT}/docs-formats/${name}`);
const MIXED = {
  'docs/a.pdf': '%PDF-1.4',
  'docs/error-page.PDF': 'Not found',
  'docs/unnamed': '%PDF-1.4',
  'docs/job.prn': '\x1b%-12345X@PJL ENTER LANGUAGE = POSTSCRIPT\n%!',
  'docs/photo.txt': bundled('wide.jpg'),
  'docs/scan': bundled('scan.tif'),
  'docs/README': 'Grüße\r\n',
  'docs/page.pwg': bundled('page.pwg'),
  'docs/testprint': bundled('testprint'),
  'docs/.gitignore': 'out',
  'docs/._b.png': '\0',
  'docs/printer.ppd': ppd(),
  'docs/data.bin': '\0\x01',
};

async function found(path, types) {
  const notes = [];
  const files = await withScratch((scratch) => findDocuments([path], scratch, types, (text) => notes.push(text)));
  return { names: [...files.keys()], notes };
}

test.each([
  [undefined, ['a.pdf', 'error-page.PDF']],
  [['ps'], ['job.prn']],
  [
    ['image', 'text'],
    ['README', 'photo.txt', 'scan'],
  ],
  [['all'], ['README', 'a.pdf', 'error-page.PDF', 'job.prn', 'page.pwg', 'photo.txt', 'scan', 'testprint', 'unnamed']],
])('the types %j choose the same files of a folder and of an archive', async (types, names) => {
  const here = project(MIXED);
  execFileSync('tar', ['-cf', 'docs.tar', 'docs'], { cwd: here.path() });
  for (const path of ['docs', 'docs.tar']) expect((await found(here.path(path), types)).names).toEqual(names);
});

test('by default, other files cannot stop a run, and the printable ones get a note', async () => {
  const here = project({
    'docs/a.pdf': '%PDF-1.4',
    'docs/a.html': '<html><img src="logo.png">',
    'docs/logo.png': bundled('transparent.png'),
    'docs/scan': bundled('scan.tif'),
  });
  symlinkSync('nowhere', here.path('docs/gone'));
  execFileSync('tar', ['-cf', 'docs.tar', 'docs'], { cwd: here.path() });
  execFileSync('mkfifo', [here.path('docs/pipe')]);
  expect(await found(here.path('docs'))).toEqual({
    names: ['a.pdf'],
    notes: [expect.stringMatching(/^Left out 1 printable file of .*docs: scan\. Add with --doc-types pdf,image,/)],
  });
  expect((await found(here.path('docs.tar'))).names).toEqual(['a.pdf']);
  await expect(found(here.path('docs'), ['ps'])).rejects.toThrow(/holds no PostScript\. Left out 2 /);
});

test('a control chooses types and has option cases for one document; mistakes in either are errors', async () => {
  const withLines = (...lines) => smallSuite({ 'docs/note.txt': 'Hello', 'control/all.toml': control(...lines) });
  const suite = withLines('doc_types = ["text"]', 'option_cases = [{ doc = "note.txt", options = "cpi=12" }]');
  const casesOf = async (flags) =>
    (await planned(suite, { grep: '^a', ...flags })).cases.map(({ doc, options }) => [doc, options]);
  expect(await casesOf({})).toEqual([
    ['note.txt', {}],
    ['note.txt', { cpi: '12' }],
  ]);
  expect(await casesOf({ docTypes: ['pdf'] })).toEqual([
    ['one.pdf', {}],
    ['two.pdf', {}],
  ]);
  await expect(planned(suite, { docTypes: ['pdf,images'] })).rejects.toThrow(/"images"\. Did you mean image\?/);
  await expect(planned(withLines('doc_types = "png"'))).rejects.toThrow(/all\.toml: doc_types: there is no document/);
  const mistyped = withLines('option_cases = [{ doc = "onee.pdf", options = "copies=2" }]');
  await expect(planned(mistyped)).rejects.toThrow(/onee\.pdf, which is not one of its documents\. Did you mean one/);
});

test.each(['transparent.png', 'wide.jpg', 'scan.tif'])('%s is damaged when it is cut short', async (name) => {
  const whole = bundled(name);
  const here = project({ whole, cut: whole.subarray(0, whole.length * 0.7), html: '<html>Not found' });
  expect(await IMAGE.findFault(here.path('whole'))).toBeUndefined();
  expect(await IMAGE.findFault(here.path('cut'))).toMatch(/^is no readable image \(.+\)\. Replace it/);
  expect(await IMAGE.findFault(here.path('html'))).toMatch(/\(it is an HTML page\)/);
});

test('--doc-types reaches rerun commands, shards and compare, and a damaged image stops the run', async () => {
  const here = project({ 'docs/note': 'Hello\n', 'docs/bad.png': '', ...driver('fails', 'exit 1') });
  const words = [...OVERLAID, '--doc-types', 'text'];
  const { output, results } = await here.run([...words, '--shard', '1/1']);
  expect(output).toMatch(/rerun: .* --doc-types text /);
  expect(output.match(/Left out 1 printable file of docs: bad\.png/g)).toHaveLength(1);
  expect(results.shard.options.docTypes).toEqual(['text']);
  const compared = await here.start(['compare', 'debian:bookworm', 'debian:bookworm', ...words, '--list']);
  expect(compared.stdout).toContain('fails.ppd › note');
  expect(compared.all.match(/Left out/g)).toHaveLength(1);
  const damaged = await here.run([...words, '--doc-types', 'image']);
  expect(damaged).toMatchObject({
    exitCode: 2,
    output: expect.stringMatching(/bad\.png is no readable image \(it is an empty/),
  });
});
