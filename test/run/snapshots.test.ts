import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DOCUMENT, driver, OVERLAID, PLAIN, ppd } from '../support/printers.js';
import { ALL_TESTS, project, slowTest } from '../support/project.js';
import { redisServer, worker } from '../support/queue.js';

const VERIFIED = [...OVERLAID, '--digests', 'digests'];
const SNAPSHOT = 'digests/snapshots/a.ppd.txt';
const UEL = '\\033%%-12345X';

/** A driver that writes PJL and PCL. Each page is a bar of `ink` bytes. */
function pcl({ economode = 'OFF', duplex = 1, pages = ['\\377\\377', '\\377\\377'], cut = '' } = {}) {
  const page = (ink) =>
    `printf '\\033*t300R\\033*r1A'; for n in $(seq 40); do printf '\\033*b2W${ink}'; done; printf '\\033*rB\\f'`;
  const start = `printf '${UEL}@PJL SET ECONOMODE=${economode}\\n@PJL ENTER LANGUAGE=PCL\\n\\033E\\033&l26A\\033&l${duplex}S'`;
  return driver('a', `{ ${[start, ...pages.map(page), `printf '\\033E${UEL}'`].join('; ')}; } ${cut && `| ${cut}`}`);
}

async function recorded(...flags) {
  const here = project({ ...DOCUMENT, ...pcl() });
  expect((await here.run([...VERIFIED, '-u', ...flags])).exitCode).toBe(0);
  return here;
}

test('a plain run names the filter and the change, from the snapshot alone', async () => {
  const { run, write, read } = await recorded();
  expect(read(SNAPSHOT)).toMatch(
    /stages:\n {4}pdftopdf: \w{16}\n {4}to-a: \w{16}\n[^]*ECONOMODE: OFF\n[^]*duplex: long-edge/,
  );
  expect(read(SNAPSHOT)).toMatch(/settings from page 2:\n[^]*settings at the end of the job:\n {4}ESC E/);
  expect(read(SNAPSHOT)).not.toContain('page 3');
  for (const [build, verdict, words] of [
    [{ economode: 'ON' }, 'settings', /ECONOMODE` OFF → ON/],
    [{ duplex: 2 }, 'settings', /duplex\)` 1 → 2/],
    [{ pages: ['\\377\\377'] }, 'content', /2 pages → 1/],
    [{ pages: ['\\377\\377', '\\377\\376'] }, 'content', /^page 2 differs/],
    [{ cut: 'head -c 203' }, 'broken', /now invalid: PCL: .* at byte 203/],
  ]) {
    write(pcl(build));
    const { cases, output } = await run([...VERIFIED, '--no-cache']);
    expect(cases.a).toMatchObject({ reason: 'digest-mismatch', change: { verdict, stage: 'to-a' } });
    expect(cases.a.change.words[0]).toMatch(words);
    expect(output).toContain(`digest-mismatch × 1: ${verdict}: to-a: `);
    // The recorded build is gone, so no comparison can be suggested.
    expect(output).not.toContain('explain:');
  }
});

slowTest('every report has the cause, and -u then changes only the lines concerned', async () => {
  const { run, write, read } = await recorded();
  const before = read(SNAPSHOT);
  expect((await run([...VERIFIED, '-u'])).cases.a.cached).toBe(true);
  await run([...VERIFIED, '-u', '--no-cache']);
  expect(read(SNAPSHOT)).toBe(before);

  write(pcl({ economode: 'ON' }));
  await run([...VERIFIED, '--junit', 'j.xml', '--markdown', 'm.md', '--html', 'html']);
  for (const file of ['j.xml', 'm.md', 'html/index.html'])
    expect(read(file)).toContain('to-a: `@PJL SET ECONOMODE` OFF → ON');
  await run([...VERIFIED, '-u']);
  const changed = read(SNAPSHOT)
    .split('\n')
    .filter((line) => !before.split('\n').includes(line));
  expect(changed.map((line) => line.trim().replace(/: \w{8,}/, ''))).toEqual([
    'digest',
    'size: 673',
    'to-a',
    'body',
    '@PJL SET ECONOMODE: ON',
    'checksum',
  ]);
});

slowTest('a missing, stale or damaged snapshot costs only the explanation, and the next -u restores it', async () => {
  const { run, write, read, path } = await recorded();
  const [whole, rows] = [read(SNAPSHOT), read('digests/text.pdf.digests')];
  write({ [SNAPSHOT]: whole.replace('ECONOMODE: OFF', 'ECONOMODE: ON') });
  expect((await run([...VERIFIED, '--strict'])).exitCode).toBe(0);
  write(pcl({ duplex: 2 }));
  const unexplained = async () => {
    const { cases, output } = await run(VERIFIED);
    expect([cases.a.reason, cases.a.change]).toEqual(['digest-mismatch', undefined]);
    expect(output).toContain(`not explained, since ${cases.a.unexplained}`);
    return cases.a.unexplained;
  };
  expect(await unexplained()).toMatch(/damaged/);
  write({ [SNAPSHOT]: whole, 'digests/text.pdf.digests': 'a.ppd\t0123456789abcdef\t9\n' });
  expect(await unexplained()).toMatch(/stale/);
  rmSync(path('digests/snapshots'), { recursive: true });
  expect(await unexplained()).toMatch(/no snapshot/);

  write({ ...pcl(), 'digests/text.pdf.digests': rows });
  expect((await run([...VERIFIED, '-u'])).results.updates).toEqual([]);
  expect(read(SNAPSHOT)).toBe(whole);
});

slowTest(
  'a kept output gives the pictures and the full verdict, is stored once, and goes with -u --strict',
  async () => {
    const { run, write, path } = project({ ...DOCUMENT, ...pcl(), 'ppds/twin.ppd': pcl()['ppds/a.ppd'] });
    const kept = () => readdirSync(path('digests/outputs'));
    await run([...VERIFIED, '-u']);
    const { digest } = (await run([...VERIFIED, '-u', '--keep-outputs'])).cases.a;
    expect(kept()).toEqual([`${digest}.gz`]);

    write(pcl({ pages: ['\\377\\377', '\\0\\0'] }));
    const { cases } = await run([...VERIFIED, '--html', 'html', '--grep', '^a']);
    expect(cases.a.change).toMatchObject({
      verdict: 'content',
      stage: 'to-a',
      words: [expect.stringMatching(/blank.* on page 2/)],
    });
    expect(readdirSync(path('html/pictures')).length).toBeGreaterThanOrEqual(3);

    write({ [`digests/outputs/${digest}.gz`]: 'damaged' });
    const damaged = await run([...VERIFIED, '--grep', '^a']);
    expect([damaged.cases.a.change.words, damaged.output]).toEqual([
      ['page 2 went blank'],
      expect.stringContaining('.gz is damaged'),
    ]);

    await run([...VERIFIED, '-u', '--keep-outputs']);
    expect(kept()).toHaveLength(2);
    rmSync(path('ppds/twin.ppd'));
    await run([...VERIFIED, '-u', '--strict']);
    expect([kept(), readdirSync(path('digests/snapshots'))]).toEqual([[`${cases.a.digest}.gz`], ['a.ppd.txt']]);
  },
);

slowTest.for([[[]], [['--no-cache']]])('-u %j repairs a damaged kept output', async ([flags]) => {
  const { run, write, path } = await recorded('--keep-outputs');
  const file = `digests/outputs/${readdirSync(path('digests/outputs'))[0]}`;
  const whole = readFileSync(path(file));
  write({ [file]: whole.subarray(0, -9) });
  await run([...VERIFIED, '-u', ...flags]);
  expect(readFileSync(path(file))).toEqual(whole);
});

slowTest('a comparison is suggested only where it has the recorded software and inputs', async () => {
  const plain = pcl()['ppds/a.ppd'].replace('to-a', 'gziptoany');
  const { run, write } = project({
    ...DOCUMENT,
    'ppds/a.ppd': plain,
    'overlay/usr/lib/cups/filter/gziptoany': '#!/bin/sh\ncat; echo more\n',
  });
  await run(['--ppds', 'ppds', '--docs', 'docs', '--digests', 'digests', '-u']);
  expect((await run(VERIFIED)).output).toMatch(
    /explain: ppdproof compare debian:bookworm debian:bookworm .*--overlay overlay/,
  );
  write({ 'ppds/a.ppd': `${plain}*% edited\n` });
  const { output, cases } = await run(VERIFIED);
  expect([cases.a.change.changedInputs, output.includes('explain:')]).toEqual([['PPD'], false]);
});

slowTest('merge -u records the snapshots of its shards, and a control can turn them off', async () => {
  const { start, path, write } = project({ ...DOCUMENT, ...pcl() });
  await start(['run', ...OVERLAID, '--digests', 'own', '-u', '--shard', '1/1', '--json', '1.json']);
  await start(['merge', '1.json', '-u', '--digests', 'digests']);
  expect(existsSync(path(SNAPSHOT))).toBe(true);
  write({
    ...pcl({ duplex: 2 }),
    'control/core_test.toml': 'path_ppds = "ppds"\npath_docs = "docs"\nsnapshots = false\n',
  });
  expect((await start(['run', '--overlay', 'overlay', '-u'])).exitCode).toBe(0);
  expect(existsSync(path(SNAPSHOT))).toBe(false);
});

slowTest.for(ALL_TESTS ? ['.gz', '.digests', 'stack.json', '.ppd.txt'] : ['.ppd.txt'])(
  'a kill before -u replaces the %s file leaves each file old or new, and the next -u cleans up',
  async (ending) => {
    const { start, run, write, path } = await recorded('--keep-outputs');
    const files = (folder) =>
      Object.fromEntries(
        readdirSync(path(folder), { recursive: true })
          .filter((name) => name.includes('.'))
          .map((name) => [name, readFileSync(path(`${folder}/${name}`), 'latin1')]),
      );
    const update = [...OVERLAID, '-u', '--strict', '--keep-outputs', '--repeat', '1', '--digests'];
    const old = files('digests');
    cpSync(path('digests'), path('whole'), { recursive: true });
    write({
      ...pcl({ duplex: 2 }),
      'die.mjs': `import fs from 'node:fs/promises';
        const { rename } = fs;
        const isTarget = (to) => to.includes('digests/') && to.endsWith('${ending}');
        fs.rename = (from, to) => (isTarget(to) ? process.kill(process.pid, 'SIGKILL') : rename(from, to));
        (await import('node:module')).syncBuiltinESMExports();`,
    });
    await run([...update, 'whole']);
    const fresh = files('whole');

    const killed = await start(['run', ...update, 'digests'], { env: { NODE_OPTIONS: '--import=./die.mjs' } });
    expect(killed.signal).toBe('SIGKILL');
    const left = files('digests');
    expect(Object.keys(left)).toEqual(expect.arrayContaining([...Object.keys(old), expect.stringMatching(/\.draft$/)]));
    for (const name of Object.keys(left).filter((each) => !each.endsWith('.draft')))
      expect([old[name], fresh[name]], name).toContain(left[name]);
    await run([...update, 'digests']);
    expect(files('digests')).toEqual(fresh);
  },
);

slowTest('workers send snapshots and kept outputs, and their mismatches are explained', async () => {
  const [home, away, redis] = [project({ ...DOCUMENT, ...pcl() }), project(pcl()), await redisServer()];
  await worker(away, redis, '--overlay', 'overlay');
  const queued = [...VERIFIED, '--queue', redis.url];
  const first = (await home.run([...queued, '-u', '--keep-outputs'])).cases.a;
  for (const each of [home, away]) each.write(pcl({ pages: ['\\377\\377', '\\0\\0'] }));
  expect((await home.run(queued)).cases.a.change).toMatchObject({
    stage: 'to-a',
    words: [expect.stringMatching(/blank.* on page 2/)],
  });
  const second = (await home.run([...queued, '-u', '--keep-outputs'])).cases.a;
  expect(readdirSync(home.path('digests/outputs'))).toEqual([`${first.digest}.gz`, `${second.digest}.gz`].sort());
  expect(home.read(SNAPSHOT)).toContain(`digest: ${second.digest}`);
});

slowTest('a banner after the document does not hide the filter that changed the document', async () => {
  const build = (word) => ({
    'overlay/usr/lib/cups/filter/pdftopdf': `#!/bin/sh\ncat \${6:+"$6"}; [ -z "$6" ] || echo "% ${word}"\n`,
  });
  const { run, write } = project({
    ...DOCUMENT,
    ...driver('a', 'cksum <"$TMPDIR/input"; echo of a job'),
    ...build('old'),
  });
  const words = [...VERIFIED, '-o', 'job-sheets=none,standard'];
  await run([...words, '-u', '--repeat', '1']);
  write(build('new'));
  expect((await run(words)).cases.a).toMatchObject({
    filters: ['pdftopdf', 'to-a', 'bannertopdf', 'pdftopdf', 'to-a'],
    change: { stage: 'pdftopdf' },
  });
});

slowTest("a kept output with the same MD5 digest but another PPD's settings is not used", async () => {
  const build = (duplex) => {
    const [a, b] = ['ON', 'OFF'].map((economode) => pcl({ economode, duplex }));
    const filter = 'overlay/usr/lib/cups/filter/to-';
    return { ...a, 'ppds/b.ppd': b['ppds/a.ppd'].replace('to-a', 'to-b'), [`${filter}b`]: b[`${filter}a`] };
  };
  const rows = ['a', 'b'].map((name) => `${name}.ppd\t${'0'.repeat(32)}\n`).join('');
  const { run, write } = project({ ...DOCUMENT, ...build(1), 'digests/text.pdf.digests': rows });
  const { a, b } = (await run([...VERIFIED, '-u', '--keep-outputs', '--repeat', '1'])).cases;
  expect([a.digest.length, a.digest]).toEqual([32, b.digest]);
  write(build(2));
  const { results } = await run(VERIFIED);
  expect(results.cases.map(({ change }) => change.words)).toEqual(Array(2).fill(['`ESC &l#S (duplex)` 1 → 2']));
});

test('a job that no filter changes is explained by its document', async () => {
  const { run, write } = project({ ...DOCUMENT, 'ppds/a.ppd': ppd() });
  const words = [...PLAIN, '--digests', 'digests', '-o', 'raw'];
  await run([...words, '-u', '--repeat', '1']);
  write({ 'docs/text.pdf': Buffer.concat([DOCUMENT['docs/text.pdf'], Buffer.from('% edited\n')]) });
  expect((await run([...words, '--repeat', '2'])).cases.a.change.cause).toMatch(/^the document: /);
});

slowTest('a PPD that the stack has renamed is still explained, and never passes', async () => {
  const installed = (name) => ({ [`overlay/usr/share/ppd/proof/${name}.ppd`]: pcl()['ppds/a.ppd'] });
  const { run, withResults, write, path } = project({
    ...DOCUMENT,
    ...pcl(),
    ...installed('old'),
    'control/core_test.toml': 'path_docs = "docs"\n',
    'clusters/large_clusters.txt': 'proof-old.ppd.gz\n',
  });
  await run(['--overlay', 'overlay', '-u']);
  cpSync(path('overlay'), path('before'), { recursive: true });
  rmSync(path('overlay/usr/share/ppd/proof/old.ppd'));
  write(installed('new'));
  const only = async () => (await run(['--overlay', 'overlay'])).results.cases[0];
  expect(await only()).toMatchObject({
    reason: 'invalid-ppd',
    message: expect.stringContaining('now called proof-new.ppd.gz'),
  });
  write(pcl({ duplex: 2 }));
  const words = [expect.stringMatching(/1 → 2/), 'the PPD is now called proof-new.ppd.gz'];
  expect((await only()).change.words).toEqual(words);
  const { results } = await withResults(['compare', '--before-overlay', 'before', '--overlay', 'overlay']);
  expect(results.cases[0]).toMatchObject({ status: 'failed', change: { words } });
});
