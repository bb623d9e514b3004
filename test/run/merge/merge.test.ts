import { cpSync, existsSync, readdirSync } from 'node:fs';
import { expect } from 'vitest';
import { merge } from '../../../harness/index.js';
import { DOCUMENT, driver, ENOUGH, OVERLAID, PLAIN } from '../../support/printers.js';
import { project, slowTest } from '../../support/project.js';

const DRIVERS = {
  ...DOCUMENT,
  ...driver('a', ENOUGH),
  ...driver('b', String.raw`printf 'ERROR: caf\xe9\n' >&2; exit 1`),
  ...driver('c', `${ENOUGH}; echo more`),
};
const BROKEN = { ...DOCUMENT, 'ppds/a.ppd': 'no PPD', 'ppds/b.ppd': 'no PPD' };
const GONE = 'gone.ppd\t0123456789abcdef\t20\n';
const FILES = ['1.json', '2.json'];

const inShards = (here, words) =>
  Promise.all(FILES.map((file, at) => here.start([...words, '--shard', `${at + 1}/2`, '--json', file])));
const verdicts = ({ cases }) => cases.map(({ ppd, status, message, digest }) => ({ ppd, status, message, digest }));
const summaryOf = (output) => output.slice(output.indexOf('\n\n') + 1).replace(/ in [\d.]+ ?m?s$/, '');

slowTest('merge -u gives the results, digest files and exit code of one run with -u', async () => {
  const here = project({ ...DRIVERS, 'whole/text.pdf.digests': GONE });
  for (const copy of ['merged', 'digests']) cpSync(here.path('whole'), here.path(copy), { recursive: true });
  const words = [...OVERLAID, '-u', '--strict', '--digests'];
  const whole = await here.run([...words, 'whole']);
  await inShards(here, ['run', ...words, 'digests']);
  const reports = ['--junit', 'all.xml', '--html', 'report'];
  const merged = await here.withResults(['merge', '2.json', '1.json', '-u', '--digests', 'merged', ...reports]);

  expect([whole.exitCode, merged.exitCode]).toEqual([1, 1]);
  expect(verdicts(merged.results)).toEqual(verdicts(whole.results));
  expect(merged.results.updates).toEqual(whole.results.updates);
  const contents = (folder) =>
    readdirSync(here.path(folder), { recursive: true })
      .filter((name) => name !== 'snapshots')
      .sort()
      .map((name) => [name, here.read(`${folder}/${name}`)]);
  expect(contents('merged')).toEqual(contents('whole'));
  expect(here.read('digests/text.pdf.digests')).toBe(here.read('whole/text.pdf.digests'));
  expect(here.read('all.xml')).toContain('tests="3" failures="1"');
  expect(existsSync(here.path('report/index.html'))).toBe(true);
  const files = FILES.map(here.path);
  await expect(merge({ files, update: true })).rejects.toThrow('Give merge --digests too');
});

slowTest('merge -u records no digest that was captured only once', async () => {
  const here = project({ ...DOCUMENT, ...driver('a', ENOUGH) });
  const update = () => merge({ files: FILES.map(here.path), update: true, digests: here.path('merged') });
  await inShards(here, ['run', ...OVERLAID]);
  await expect(update()).rejects.toThrow(/ran without -u.*a\.ppd › text\.pdf.*again with -u/);
  await inShards(here, ['run', ...OVERLAID, '-u', '--repeat', '1', '--digests', 'digests']);
  await expect(update()).rejects.toThrow('again without --repeat');
  expect(existsSync(here.path('merged'))).toBe(false);
});

slowTest(
  "under --strict only the whole run's obsolete rows count, once, and the summary is that of one run",
  async () => {
    const rows = ['a', 'b', 'gone'].map((name) => GONE.replace('gone', name)).join('');
    const here = project({ ...BROKEN, 'digests/text.pdf.digests': rows });
    const words = [...PLAIN, '--strict', '--digests', 'digests'];
    const whole = await here.run(words);
    await inShards(here, ['run', ...words]);
    const merged = await here.withResults(['merge', ...FILES]);
    expect(merged.results.obsolete).toMatchObject([{ ppd: 'gone.ppd' }]);
    expect(summaryOf(`\n${merged.output}`)).toBe(summaryOf(whole.output));
  },
);

slowTest('the shards of a comparison merge, and only the whole of it must compare something', async () => {
  const here = project(BROKEN);
  const shards = await inShards(here, ['compare', 'debian:bookworm', 'debian:bookworm', ...PLAIN]);
  expect(shards.map(({ exitCode }) => exitCode)).toEqual([0, 0]);
  const { exitCode, all } = await here.start(['merge', ...FILES]);
  expect(all).toMatch(/2 cases: 2 failing on both sides[^]*nothing was compared/);
  expect(exitCode).toBe(2);
});

slowTest('--last-failed narrows a shard, and moves no case into another', async () => {
  const here = project(BROKEN);
  const list = async (...words) => (await here.start(['run', ...PLAIN, '--list', ...words])).stdout;
  await here.run([...PLAIN, '--shard', '2/2']);
  expect(await list('--shard', '1/2', '--last-failed')).toBe('');
  expect(await list('--shard', '2/2', '--last-failed')).toBe(await list('--shard', '2/2'));
});

slowTest('merge refuses shards that were compared with different digests, however the files were saved', async () => {
  const other = GONE.replace('gone', 'other');
  const here = project({ ...BROKEN, 'digests/text.pdf.digests': GONE + other });
  const words = ['run', ...PLAIN, '--digests', 'digests'];
  await inShards(here, words);
  const second = async (files) => {
    here.write(files);
    await here.start([...words, '--shard', '2/2', '--json', '2.json']);
    return merge({ files: FILES.map(here.path) });
  };
  const resaved = { 'digests/text.pdf.digests': `${other}${GONE}`.replaceAll('\n', '\r\n') };
  expect((await second(resaved)).cases).toHaveLength(2);
  await expect(second({ 'digests/text.pdf.digests': GONE })).rejects.toThrow('differ in stored digests');
  await expect(second({ ...resaved, 'digests/denylist.txt': 'b.ppd\n' })).rejects.toThrow('differ in stored digests');
});

slowTest('merge refuses all but the whole shards of one run, and keeps fields that it does not know', async () => {
  const here = project({ ...BROKEN, 'overlay/usr/share/new': 'file' });
  await inShards(here, ['run', ...PLAIN]);
  const mergeWith = (...names) => merge({ files: ['1.json', ...names].map(here.path) });
  const edited = (edit) => {
    const results = JSON.parse(here.read('2.json'));
    edit(results);
    here.write({ 'x.json': JSON.stringify(results) });
    return mergeWith('x.json');
  };
  const second = async (...words) => {
    await here.start(['run', ...PLAIN, '--shard', '2/2', '--json', 'x.json', ...words]);
    return mergeWith('x.json');
  };
  expect((await edited(({ cases }) => (cases[0].novel = 1))).cases).toContainEqual(
    expect.objectContaining({ novel: 1 }),
  );

  await expect(mergeWith()).rejects.toThrow('Shard 2/2 is missing');
  await expect(mergeWith('2.json', '2.json')).rejects.toThrow('both shard 2/2');
  await expect(mergeWith('absent.json')).rejects.toThrow('There is no file');
  for (const [edit, words] of [
    [(results) => (results.shard.count = 3), 'number of shards: 2 against 3'],
    [(results) => results.scheme++, 'digest scheme'],
    [(results) => (results.control = 'other'), 'control'],
    [(results) => (results.interrupted = true), 'interrupted'],
    [(results) => results.cases.pop(), '0 of its 1 cases'],
    [(results) => (results.cases[0].ppd = 'other.ppd'), 'do not add up'],
    [(results) => (results.cases[0].status = 'fine'), 'cases 1: status'],
    [(results) => delete results.shard, 'without --shard'],
    [(results) => (results.version = 2), 'newer ppdproof'],
  ]) {
    await expect(edited(edit)).rejects.toThrow(new RegExp(`x\\.json.*${words}`));
  }
  here.write({ 'x.json': here.read('2.json').slice(0, 200) });
  await expect(mergeWith('x.json')).rejects.toThrow('cut short');
  await expect(second('--overlay', 'overlay')).rejects.toThrow('differ in stack or overlays');
  await expect(second('--grep', '^a')).rejects.toThrow('differ in plan');
  here.write({ 'ppds/a.ppd': 'edited' });
  await expect(second()).rejects.toThrow('differ in PPDs');
});
