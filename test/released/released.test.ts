// Each folder here is named for a released commit. That commit wrote the files in stored/, had the flags and exports in
// interface.json, and compiled program.ts. Users have such files, so do not write them again with a later version.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { DOCUMENT, PLAIN } from '../support/printers.js';
import { project, ROOT, slowTest } from '../support/project.js';
import { wrappedProgram } from '../support/round-trip.js';

const VERIFIED = { status: 'passed', verified: true };

/** `words` run the stored suite, and `cases` are its results. Each version has the PPDs `pcl` and `ps`. */
const VERSIONS = [
  {
    version: '9b4c537',
    files: DOCUMENT,
    words: [...PLAIN, '--digests', 'digests'],
    digests: 'text.pdf.digests',
    cases: { pcl: VERIFIED, ps: VERIFIED, broken: { reason: 'invalid-ppd' } },
    exitCode: 1,
    snapshots: ['pcl.ppd.txt', 'ps.ppd.txt'],
    // Only a dump that was made with --debug can show the filter at fault.
    dump: { archive: 'text.pdf/pcl.tar.xz', stage: undefined },
  },
  {
    version: '715e945',
    words: [],
    digests: 'page.pdf.digests',
    cases: {
      ...{ pcl: VERIFIED, ps: VERIFIED, pwg: VERIFIED, pxl: VERIFIED, zpl: VERIFIED },
      denied: { status: 'passed', verified: false },
      missing: { status: 'known-failure', reason: 'missing-filter' },
      untested: { status: 'skipped' },
    },
    exitCode: 0,
    snapshots: ['driverless.ipp.txt', ...['pcl', 'ps', 'pwg', 'pxl', 'zpl'].map((name) => `${name}.ppd.txt`)],
    dump: { archive: 'page.pdf/pcl.tar.xz', stage: 'rastertohp' },
  },
];

function withStoredFiles(version, files) {
  const here = project(files);
  cpSync(join(import.meta.dirname, version, 'stored'), here.path(), { recursive: true });
  return here;
}

/** What the help calls a flag's value may change; that the flag takes one may not. */
const withoutValueNames = (text) => text.replace(/<[^>\s]+>/g, '<>');

describe.each(VERSIONS)('$version', ({ version, files, words, digests, cases, exitCode, snapshots, dump }) => {
  const read = (name) => readFileSync(join(import.meta.dirname, version, name), 'utf8');
  const released = JSON.parse(read('interface.json'));
  const shardsOf = (command) => [`${command}-1.json`, `${command}-2.json`];
  const casesIn = (shards) => shards.flatMap((name) => JSON.parse(read(`stored/${name}`)).cases);

  test('its digests verify', async () => {
    const run = await withStoredFiles(version, files).run([...words, '--strict']);
    expect(run).toMatchObject({ exitCode, cases, results: { obsolete: [], warnings: [] } });
  });

  slowTest('the next -u moves no digest, and leaves a snapshot for each', async () => {
    const here = withStoredFiles(version, files);
    const { results } = await here.run([...words, '--strict', '-u']);
    expect([results.updates, here.read(`digests/${digests}`)]).toEqual([[], read(`stored/digests/${digests}`)]);
    expect(readdirSync(here.path('digests/snapshots'))).toEqual(snapshots);
  });

  test('its dump is a side of a comparison, and has an inventory', async () => {
    const here = withStoredFiles(version, files);
    const { cases } = await here.withResults(['compare', 'dump', 'debian:bookworm']);
    expect(cases.pcl.change.verdict).toBe('identical');
    expect((await here.start(['inventory', 'dump', '--only', 'filters'])).stdout).toMatch(/rastertohp +1 +pcl.ppd/);
  });

  slowTest("its dump's script replays, and its dump explains a changed setting", async () => {
    const here = withStoredFiles(version, files);
    await execa('tar', ['-xf', `dump/${dump.archive}`], { cwd: here.path() });
    const [, digest] = /^pcl.ppd\t(\w+)/m.exec(here.read(`dump/${digests}`));
    expect(await here.start(['replay', 'pcl.ppd.sh'])).toMatchObject({
      exitCode: 0,
      all: expect.stringMatching(digest),
    });
    await plant(here, [FAULTS.pcl]);
    const { cases } = await here.withResults(['compare', 'dump', 'debian:bookworm', '--overlay', 'fault']);
    expect({ stage: undefined, ...cases.pcl.change }).toMatchObject({ ...changeOf(FAULTS.pcl), stage: dump.stage });
  });

  test('its shards of a run and of a comparison merge, with every field', async () => {
    const here = withStoredFiles(version, files);
    const run = await here.withResults(['merge', ...shardsOf('run'), '-u', '--digests', 'merged']);
    expect(run.exitCode).toBe(exitCode);
    expect(here.read(`merged/${digests}`)).toBe(here.read(`digests/${digests}`).replace(/^\S+\.ipp\t.*\n/m, ''));
    const comparison = await here.withResults(['merge', ...shardsOf('compare')]);
    expect(comparison).toMatchObject({ exitCode: 0, cases: { ps: { change: { verdict: 'identical' } } } });
    for (const [merged, command] of [
      [run, 'run'],
      [comparison, 'compare'],
    ])
      expect(merged.results.cases).toMatchObject(casesIn(shardsOf(command)).sort((a, b) => a.ppd.localeCompare(b.ppd)));
  });

  test.for(Object.entries(released.exports))('%s has all its exports', async ([entry, names]) => {
    expect(Object.keys(await import(join(ROOT, entry)))).toEqual(expect.arrayContaining(names));
  });

  slowTest('every command has all its flags', async () => {
    const here = project();
    for (const [command, flags] of Object.entries(released.flags)) {
      const { stdout } = await here.start([...command.split(' ').filter(Boolean), '--help']);
      expect(stdout).toContain(`Usage: ppdproof ${command}`);
      expect(
        flags.filter((flag) => !withoutValueNames(stdout).includes(`  ${withoutValueNames(flag)} `)),
        command,
      ).toEqual([]);
    }
  });

  slowTest('a program that uses its types compiles', async () => {
    const here = project({ 'program.mts': read('program.ts') });
    mkdirSync(here.path('node_modules'));
    symlinkSync(ROOT, here.path('node_modules/ppdproof'));
    symlinkSync(join(ROOT, 'node_modules/@types'), here.path('node_modules/@types'));
    const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', 'program.mts'];
    const compiled = await execa(join(ROOT, 'node_modules/.bin/tsc'), flags, { cwd: here.path(), reject: false });
    expect(compiled).toMatchObject({ stdout: '', exitCode: 0 });
  });
});

/** For each PPD: its last filter, a Perl statement that changes one setting in that filter's output, and the setting. */
const FAULTS = {
  pcl: ['rastertohp', 's/\\e&l0L/\\e&l1L/', { name: 'ESC &l#L (perforation skip)', before: '0', after: '1' }],
  ps: ['pdftops', 's/DENSITY=3/DENSITY=4/', { name: '@PJL SET DENSITY', before: '3', after: '4' }],
  pxl: [
    'gstopxl',
    's/\\xc0\\K\\x01(?=\\xf8\\x26)/\\x04/',
    { name: 'PCL XL BeginPage MediaSource', before: '1', after: '4' },
  ],
  pwg: ['gstoraster', 's/^RaS2.{128}\\K\\0{5}/photo/s', { name: 'MediaType', after: 'photo' }],
  zpl: ['rastertolabel', 's/~TA000/~TA010/', { name: '~TA (tear-off position)', before: '000', after: '010' }],
  driverless: ['rastertopwg', 's/^UNIRAST.{8}\\K./\\x05/s', { name: 'Quality', after: '5' }],
};

async function plant(here, faults) {
  for (const [filter, edit] of faults)
    await wrappedProgram(
      here,
      'fault',
      `/usr/lib/cups/filter/${filter}`,
      (call) => `${call} | perl -0777 -pe '${edit}'`,
    );
}

/** The planted setting, and no other difference. */
function changeOf([stage, , setting]) {
  return {
    verdict: 'settings',
    stage,
    settings: [setting],
    metadata: [],
    // A raster page may have another hash than it had. That is said, and is not a change.
    words: expect.toSatisfy(
      ([first, ...rest]) => first.includes(setting.name) && rest.every((each) => /cannot be compared/.test(each)),
    ),
  };
}

describe('the files that 715e945 added', () => {
  const OWN = ['own_test', '--overlay', 'stage', '--persona', 'persona.json', '--strict'];

  test('its index lists each printer', async () => {
    const { stdout } = await withStoredFiles('715e945').start(['corpus', 'list', 'printers.index', '--json']);
    const printers = JSON.parse(stdout);
    expect(printers).toHaveLength(8);
    expect(printers.at(-1)).toMatchObject({
      ...{ name: 'zpl.ppd', maker: 'Proof', model: 'Proof ZPL', filters: ['rastertolabel'] },
      papers: { default: 'A5', choices: [{ name: 'A5', dimensions: [420, 595] }] },
    });
  });

  slowTest('a mismatch against its snapshots shows the planted setting alone, in each language', async () => {
    const here = withStoredFiles('715e945');
    rmSync(here.path('digests/outputs'), { recursive: true });
    const { driverless, ...faults } = FAULTS;
    await plant(here, Object.values(faults));
    const { cases } = await here.run(['--overlay', 'fault']);
    for (const [name, fault] of Object.entries(faults)) expect(cases[name].change, name).toMatchObject(changeOf(fault));

    rmSync(here.path('fault'), { recursive: true });
    expect((await here.run(['ipp_test', '--strict'])).results.cases).toMatchObject([VERIFIED]);
    await plant(here, [driverless]);
    const { results } = await here.run(['ipp_test', '--overlay', 'fault']);
    expect(results.cases[0].change).toMatchObject(changeOf(driverless));
  });

  slowTest('its kept output explains a mismatch without a snapshot', async () => {
    const here = withStoredFiles('715e945');
    rmSync(here.path('digests/snapshots'), { recursive: true });
    await plant(here, [FAULTS.pcl]);
    const { cases } = await here.run(['--grep', '^pcl', '--overlay', 'fault']);
    expect(cases.pcl.change).toMatchObject({ verdict: 'settings', settings: [FAULTS.pcl[2]], metadata: [] });
  });

  slowTest('its persona gives the recorded answer, and its own decoder explains another', async () => {
    const here = withStoredFiles('715e945');
    const checked = { ...VERIFIED, findings: [] };
    expect((await here.run(OWN)).results.cases).toMatchObject([checked, checked]);
    here.write({ 'persona.json': here.read('persona.json').replace('"3\\n"', '"4\\n"') });
    const change = changeOf(['rastertodots', '', { name: 'heat', before: '3', after: '4' }]);
    expect((await here.run(OWN)).results.cases).toMatchObject([{ change }, { change }]);
  });
});
