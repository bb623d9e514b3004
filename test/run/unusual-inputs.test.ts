import { gzipSync } from 'node:zlib';
import { execa } from 'execa';
import { PDFDocument } from 'pdf-lib';
import { expect, test } from 'vitest';
import { DOCUMENT, driver, ENOUGH, OVERLAID, PLAIN, ppd } from '../support/printers.js';
import { project } from '../support/project.js';

const PDF = DOCUMENT['docs/text.pdf'];
const utf16 = (text) => Buffer.from(`\ufeff# saved on Windows\n\n${text}`.replaceAll('\n', '\r\n'), 'utf16le');

/** By the Ghostscript of the stack. An empty user password only restricts what a viewer allows. */
async function encrypted(here, password) {
  const { root } = JSON.parse((await here.start(['stack', 'show', '--json'])).stdout);
  const container = ['--unshare-all', '--ro-bind', root, '/', '--tmpfs', '/tmp', '--dev', '/dev'];
  const gs = ['gs', '-q', '-sDEVICE=pdfwrite', '-sOwnerPassword=owner', `-sUserPassword=${password}`, '-o', '-', '-'];
  return Buffer.from((await execa('bwrap', [...container, ...gs], { input: 'showpage', encoding: 'buffer' })).stdout);
}

test('documents and PPDs with odd names are recorded and verified, and stay text', async () => {
  const here = project({
    ...driver('a', ENOUGH),
    ...driver('# \x1b[31m<b>\tx', ENOUGH),
    'docs/Café menu.PDF': PDF,
    'docs/-re\u0301sume\u0301 $(x).pdf': PDF,
  });
  await here.run([...OVERLAID, '--digests', 'digests', '-u', '--repeat', '1']);
  const { exitCode, results, output } = await here.run([...OVERLAID, '--digests', 'digests', '--strict']);
  expect([exitCode, results.cases.filter(({ verified }) => verified).length]).toEqual([0, 4]);
  expect(output).not.toContain('\x1b');
});

test('a suite that was saved on Windows gives the same result', async () => {
  const files = {
    'control/own_test.toml': 'path_ppds = "ppds"\npath_docs = "docs"\n',
    'do_not_test.txt': 'b.ppd\n',
    'digests/denylist.txt': 'c.ppd\n',
    'digests/known_failures.toml': '[[failure]]\ncause = "x"\nreason = "filter-failed"\nppds = ["d.ppd"]\n',
  };
  const drivers = [driver('a', ENOUGH), driver('b', ''), driver('c', ENOUGH), driver('d', 'exit 1')];
  const here = project(Object.assign({ ...DOCUMENT, ...files }, ...drivers));
  await here.run(['--overlay', 'overlay', '-u', '--repeat', '1']);
  files['digests/text.pdf.digests'] = here.read('digests/text.pdf.digests').replaceAll('\t', '  ');
  here.write(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, utf16(text)])));
  const { results } = await here.run(['--overlay', 'overlay', '--strict']);
  expect(results.cases.map(({ status, verified }) => [status, verified])).toEqual([
    ['passed', true],
    ['skipped', false],
    ['passed', false],
    ['known-failure', false],
  ]);
});

test('each encrypted, broken or outsize PDF is named once, before anything is printed', async () => {
  const here = project({ ...DOCUMENT, 'ppds/a.ppd': ppd(), 'ppds/b.ppd': ppd() });
  const large = await PDFDocument.create();
  large.addPage([100, 100_000]);
  here.write({
    'docs/locked.pdf': await encrypted(here, 'secret'),
    'docs/restricted.pdf': await encrypted(here, ''),
    'docs/cut.pdf': PDF.subarray(0, 300),
    'docs/empty.pdf': '',
    'docs/pointer.pdf': 'version 1\noid sha256:0\n',
    'docs/large.pdf': await large.save(),
  });
  const { exitCode, output } = await here.run(PLAIN);
  expect(exitCode).toBe(2);
  expect(output.split('\n')).toEqual(
    [
      /cut.pdf is no readable PDF/,
      /empty.pdf is no readable PDF/,
      /large.pdf has a page, number 1, of more than 1200 inches/,
      /locked.pdf is encrypted/,
      /pointer.pdf is no readable PDF/,
    ].map((line) => expect.stringMatching(line)),
  );
});

test('a PPD or a page past its limit is refused without printing', async () => {
  const banner = ppd('*PaperDimension Banner/Long: "595 90000"');
  const { run } = project({
    ...DOCUMENT,
    'ppds/bomb.ppd': gzipSync(Buffer.alloc(40 * 2 ** 20, '*')),
    'ppds/banner.ppd': banner.replace('*DefaultPageSize: A4', '*DefaultPageSize: Banner'),
  });
  expect((await run(PLAIN)).cases).toMatchObject({
    bomb: { reason: 'invalid-ppd', message: 'it has more than 32 MB, the limit for a PPD', filters: [] },
    banner: {
      reason: 'rejected',
      message: expect.stringContaining('Banner has a side of more than 1200'),
      filters: [],
    },
  });
  expect((await run([...PLAIN, '-o', 'media=Custom.1x31m'])).cases.banner.message).toContain('Custom.1x31m has a side');
});

test("a dump opens though a filter's words were not UTF-8", async () => {
  const here = project({ ...DOCUMENT, ...driver('a', String.raw`printf 'ERROR: caf\351\n' >&2; exit 1`) });
  expect((await here.run([...OVERLAID, '--outputs', 'dump'])).cases.a.message).toContain('caf\ufffd');
  expect((await here.start(['inventory', 'dump'])).exitCode).toBe(0);
});
