import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { catalogOf, fetchPpds } from '../../../harness/corpus/catalog.js';
import { installedSources } from '../../../harness/corpus/installed.js';
import { readPpdBytes } from '../../../harness/corpus/read-ppd-file.js';
import { Sandbox } from '../../../harness/stack/sandbox.js';
import { readClusterSet } from '../../../harness/suite/name-lists.js';
import { withScratch } from '../../../harness/system/scratch.js';
import { ppd } from '../../support/printers.js';
import { project, REFERENCE, ROOT } from '../../support/project.js';

const HP = '*cupsFilter: "application/vnd.cups-raster 0 hpcups"';
const fetchInstalled = (names) =>
  withScratch(async (scratch) =>
    fetchPpds(await catalogOf(await installedSources(await Sandbox.open(scratch)), names)),
  );

async function cluster(files, ...flags) {
  const here = project(Object.fromEntries(Object.entries(files).map(([name, text]) => [`in/${name}`, text])));
  const result = await here.start(['corpus', 'cluster', '--input', 'in', '--output', 'out', ...flags]);
  return { ...here, ...result, large: here.read('out/large_clusters.txt'), small: here.read('out/small_clusters.txt') };
}

test('names, translations, comments, blanks, line ends and encodings do not split a small cluster; a setting does', async () => {
  const plain = ppd('*Duplex None/Off: "a b\nc"');
  const { large, small, path } = await cluster({
    'a.ppd': plain,
    'b.ppd.gz': gzipSync(
      ppd('*% A comment with a " in it', '*Duplex   None/Off :\t"a \t b\nc" ').replaceAll('\n', '\r\n'),
    ),
    'c.ppd': `${plain.replaceAll('Proof Test', 'Other')}*zh_tw.Translation Duplex/x: ""\n*de.Duplex None/Aus: ""`,
    'D.PPD': Buffer.from(`\ufeff${plain}`, 'utf16le'),
    'e.ppd': ppd('*Duplex None/Off: "a b c"'),
    'f.ppd': ppd(HP),
  });
  expect(small).toBe('c.ppd\tD.PPD\ta.ppd\tb.ppd.gz\ne.ppd\nf.ppd\n');
  expect(large).toBe('c.ppd\tD.PPD\ta.ppd\tb.ppd.gz\te.ppd\nf.ppd\n');
  expect([readdirSync(path('out/ppds_core')), readdirSync(path('out/ppds_ext'))]).toEqual([
    ['c.ppd', 'f.ppd'],
    ['e.ppd'],
  ]);
});

test("the default scheme separates hpcups's languages, which ChromeOS's does not", async () => {
  const files = { 'a.ppd': ppd(HP, '*hpPrinterLanguage: "lidil"'), 'b.ppd': ppd(HP, '*hpPrinterLanguage: "pcl3"') };
  expect((await cluster(files)).large).toBe('a.ppd\nb.ppd\n');
  expect((await cluster(files, '--scheme', 'chromeos')).large).toBe('a.ppd\tb.ppd\n');
});

test('a malformed PPD is named with its line, and the rest are clustered', async () => {
  const { exitCode, stderr, large } = await cluster({
    'a.ppd': ppd(),
    'colon.ppd': '*PPD-Adobe: "4.3"\n*de.Tray One/Eins ""\n',
    'quote.ppd': '*PPD-Adobe: "4.3"\n\n*NickName: "open\n',
    'cut.ppd.gz': gzipSync(ppd()).subarray(0, 99),
  });
  expect(stderr).toMatch(/colon.ppd: line 2: .*\ncut.ppd.gz: unexpected end.*\nquote.ppd: line 3: /);
  expect({ exitCode, large }).toEqual({ exitCode: 0, large: 'a.ppd\n' });
});

test("a set folder with a file of the user's in it is not replaced", async () => {
  const { start, write, read } = await cluster({ 'a.ppd': ppd() });
  write({ 'out/ppds_core/mine.ppd': 'mine' });
  expect((await start(['corpus', 'cluster', '-i', 'in', '-o', 'out'])).exitCode).toBe(2);
  expect(read('out/ppds_core/mine.ppd')).toBe('mine');
});

test('the bundled core has at most 300 PPDs, with all 12 languages of hpcups', async () => {
  const core = await readClusterSet(join(ROOT, 'clusters'), 'core');
  const files = await fetchInstalled(core.filter((name) => name.startsWith('hpcups-')));
  const languages = [...files.values()].map((file) => /hpPrinterLanguage: (.*)/.exec(readPpdBytes(file).toString())[1]);
  expect(new Set(languages).size).toBe(12);
  expect(core.length).toBeLessThanOrEqual(300);
});

test.skipIf(!REFERENCE)(
  "the chromeos scheme agrees with ChromeOS's tool on Debian's PostScript PPDs from HP and Lexmark",
  async () => {
    const rows = readFileSync(join(REFERENCE, 'debian12-clusters/small_clusters.txt'), 'utf8').split(/(?<=\n)/);
    const expected = rows.filter((row) => /^((postscript-hp-|openprinting-Lexmark_)[^\t\n]*[\t\n])+$/.test(row));
    const files = await fetchInstalled(expected.join('').split(/\s/).filter(Boolean));
    const { small } = await cluster(
      Object.fromEntries([...files].map(([name, file]) => [name, readFileSync(file)])),
      '--scheme',
      'chromeos',
    );
    expect(files.size).toBeGreaterThan(400);
    expect(small).toBe(expected.join(''));
  },
);
