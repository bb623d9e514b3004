import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { execa } from 'execa';
import fc from 'fast-check';
import { Header } from 'tar';
import { expect, test } from 'vitest';
import { uniqueNames } from '../../harness/corpus/catalog.js';
import { DOCUMENT, ppd } from '../support/printers.js';
import { project } from '../support/project.js';

async function collect({ start, path }, ...words) {
  const result = await start(['corpus', 'collect', ...words, '-o', 'out']);
  return { ...result, names: existsSync(path('out')) ? readdirSync(path('out')).sort() : [] };
}

function tarOf(...members) {
  const blocks = members.flatMap(({ text = '', ...fields }) => {
    const header = new Header({ type: 'File', mode: 0o644, size: text.length, ...fields });
    header.encode();
    return [header.block, Buffer.from(text), Buffer.alloc(-text.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

test('PPDs of one name all arrive, and one that is named twice arrives once', async () => {
  const here = project({ 'in/de/laser.ppd': 'de', 'in/en/laser.ppd': 'en', 'in/en/INK.PPD': 'ink', 'in/README': '' });
  symlinkSync('..', here.path('in/en/loop'));
  expect((await collect(here, 'in', 'in/e*/*.ppd')).names).toEqual(['INK.PPD', 'laser~de.ppd', 'laser~en.ppd']);
  expect(here.read('out/laser~de.ppd')).toBe('de');
  here.write({ 'other/INK.PPD': 'other' });
  expect(await collect(here, 'other')).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('--force') });
  expect(here.read('out/INK.PPD')).toBe('ink');
});

test("a stack's plain PPD is gzipped, as its name says, when it is collected or packed", async () => {
  const name = 'acme-laser.ppd.gz';
  const here = project({ 'build/usr/share/ppd/acme/laser.ppd': ppd(), [`out/${name}`]: ppd() });
  const source = ['installed:acme-*', '--overlay', 'build'];
  // First over a copy that is not gzipped, then over its own.
  for (let round = 0; round < 2; round++) {
    expect(await collect(here, ...source)).toMatchObject({ exitCode: 0, names: [name] });
    expect(gunzipSync(readFileSync(here.path(`out/${name}`))).toString()).toBe(ppd());
  }
  await here.start(['corpus', 'pack', ...source, '-o', 'ppds_all.tar.xz']);
  await execa('tar', ['-xf', 'ppds_all.tar.xz'], { cwd: here.path('.') });
  expect(gunzipSync(readFileSync(here.path(`ppds_all/${name}`))).toString()).toBe(ppd());
});

test('names are unique, and do not depend on the order of the sources', () => {
  const claim = fc.record({
    name: fc.constantFrom('a.ppd', 'a~x.ppd', 'a\t.ppd', 'a_.ppd'),
    place: fc.stringMatching(/^[xy_ /]{1,5}$/),
  });
  const property = fc.property(fc.uniqueArray(claim, { selector: ({ place }) => place }), (claims) => {
    const names = uniqueNames(claims);
    expect(new Set(names).size).toBe(claims.length);
    expect(uniqueNames(claims.toReversed())).toEqual(names.toReversed());
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test('no member of a tar archive escapes, and a link reads nothing outside it', async () => {
  const here = project({
    'secret.txt': 'secret',
    'a.tar': tarOf(
      { path: '../../up.ppd', text: 'up' },
      { path: '/abs/root.ppd', text: 'root' },
      { path: 'abs/alias.ppd', type: 'SymbolicLink', linkpath: 'root.ppd' },
    ),
  });
  expect((await collect(here, 'a.tar')).names).toEqual(['alias.ppd', 'root.ppd', 'up.ppd']);
  expect(here.read('out/alias.ppd')).toBe('root');
  here.write({ 'b.tar': tarOf({ path: 'leak.ppd', type: 'SymbolicLink', linkpath: here.path('secret.txt') }) });
  expect(await collect(here, 'b.tar')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('not in the archive'),
  });
});

test('an archive that was cut short is an error, not a smaller set', async () => {
  const here = project({
    'cut.tar': tarOf({ path: 'a.ppd', text: 'a' }, { path: 'b.ppd', text: ppd() }).subarray(0, 1700),
  });
  expect(await collect(here, 'cut.tar')).toMatchObject({
    exitCode: 2,
    names: [],
    stderr: expect.stringContaining('cut.tar'),
  });
});

test("Debian's pyppd archives are read as data, and give what their own cat gives", async () => {
  const here = project();
  const { root } = JSON.parse((await here.start(['stack', 'show', '--json'])).stdout);
  for (const driver of ['dymo', 'foo2zjs', 'ptouch']) {
    const archive = `${root}/usr/lib/cups/driver/${driver}`;
    const { names } = await collect(here, archive);
    const uris = (await execa('/usr/bin/python3', [archive, 'list'])).stdout.match(/(?<=^")[^"]+/gm);
    const nameOf = (uri) => `${driver}-${uri.split('/').at(-1)}.gz`;
    expect(names.filter((name) => name.startsWith(driver))).toEqual([...new Set(uris.map(nameOf))].sort());
    for (const uri of [uris[0], uris.at(-1)]) {
      const { stdout } = await execa('/usr/bin/python3', [archive, 'cat', uri], {
        encoding: 'buffer',
        stripFinalNewline: false,
      });
      expect(gunzipSync(readFileSync(here.path(`out/${nameOf(uri)}`))).equals(stdout)).toBe(true);
    }
  }
});

test('a pyppd archive with a pickled index is refused, and not run', async () => {
  const pickle = (await execa('xz', { input: Buffer.from([0x80, 2, 0x7d, 0x2e]), encoding: 'buffer' })).stdout;
  const here = project({
    old: `#!/bin/sh\ntouch ran\nppds_compressed_b64 = b"${Buffer.from(pickle).toString('base64')}"\n`,
  });
  expect(await collect(here, 'old')).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('pickle') });
  expect(existsSync(here.path('ran'))).toBe(false);
});

test('a .drv file with its includes, a driver program and a choice of installed PPDs all print', async () => {
  const { run, path, write } = project({
    ...DOCUMENT,
    'src/mine.drv':
      '#include <media.defs>\n#include "common/maker.defs"\n*MediaSize A4\nDriverType ps\nModelName "One"\nPCFileName "one.ppd"\n',
    'src/common/maker.defs': 'Manufacturer "Proof"\nVersion 1.0\n',
  });
  write({
    maker: `#!/bin/sh\ntouch ${path('ran')}\ncase $1 in list) echo '"maker://two/en" en "Proof" "Two"' ;; cat) cat <<'END'\n${ppd()}END\nesac\n`,
  });
  const { results } = await run([
    '--docs',
    'docs',
    '--ppds',
    'src/mine.drv',
    '--ppds',
    'maker',
    '--ppds',
    'installed:sample-generi*',
  ]);
  expect(results.cases.map((each) => `${each.ppd} ${each.status}`)).toEqual([
    'maker-two.ppd.gz passed',
    'mine-one.ppd.gz passed',
    'sample-generic.ppd.gz passed',
  ]);
  expect(existsSync(path('ran'))).toBe(false);
});
