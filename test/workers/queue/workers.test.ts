import { readdirSync } from 'node:fs';
import { execa } from 'execa';
import { expect } from 'vitest';
import { DOCUMENT, driver, ENOUGH, OVERLAID, ppd } from '../../support/printers.js';
import { project, ROOT, slowTest } from '../../support/project.js';
import { redisServer, worker } from '../../support/queue.js';
import { eventually, watchProcess } from '../../support/waiting.js';

const OVERLAY = ['--overlay', 'overlay'];
const overlayOf = (files) => Object.fromEntries(Object.entries(files).filter(([name]) => name.startsWith('overlay/')));
const timeless = ({ cases }) => cases.map((each) => ({ ...each, seconds: 0, filterSeconds: undefined }));

slowTest(
  'two workers give the results of a local run, and one with another stack is told apart and takes no case',
  async () => {
    const files = {
      ...DOCUMENT,
      ...driver('good', `${ENOUGH}; echo "$5" | grep -o 'PageSize=A.'`),
      ...driver('broken', 'echo "ERROR: out of ink" >&2; exit 3'),
      'ppds/postscript.ppd': ppd(),
      'ppds/twin.ppd': ppd(),
      'persona.json': '{ "name": "mine", "pjl": true }',
    };
    const [home, redis] = [project(files), await redisServer()];
    const [one, two, wrong] = await Promise.all([
      worker(project(overlayOf(files)), redis, ...OVERLAY, '-j', '1'),
      worker(project(overlayOf(files)), redis, ...OVERLAY, '-j', '1'),
      worker(project(), redis),
    ]);
    const words = [...OVERLAID, '--no-cache', '-o', 'PageSize=A5', '--persona', 'persona.json', '--check'];
    const remote = await home.run([...words, '--queue', redis.url]);
    const local = await home.run(words);
    expect(remote.exitCode, remote.output).toBe(1);
    expect(JSON.stringify(timeless(remote.results))).toBe(JSON.stringify(timeless(local.results)));
    expect(remote.cases.broken.message).toContain('out of ink');
    expect(`${one.output()}${two.output()}`.match(/printing/g).length).toBeGreaterThanOrEqual(4);
    await wrong.waitForOutput(
      "refuses: its stack (debian:bookworm) differs from the run's (debian:bookworm with 1 overlay)",
    );
    expect(wrong.output()).not.toContain('printing');
    expect(remote.output + JSON.stringify(remote.results) + one.output()).not.toContain('sesame');
    await eventually(() => redis.client.keys('*')).toEqual([]);
  },
);

slowTest('two runs share a worker, and a dump larger than all of Redis comes back whole', async () => {
  const files = {
    ...DOCUMENT,
    ...driver('large', 'head -c 24000000 /dev/urandom'),
    ...driver('small', ENOUGH),
  };
  const [home, other, redis] = [project(files), project(files), await redisServer('--maxmemory', '20mb')];
  await worker(project(overlayOf(files)), redis, ...OVERLAY);
  const queued = [...OVERLAID, '--queue', redis.url];
  const [large, small] = await Promise.all([
    home.run([...queued, '--grep', 'large', '--outputs', 'dump']),
    other.run([...queued, '--grep', 'small', '--outputs', 'dump', '--debug', '-u', '--digests', 'd', '--html', 'html']),
  ]);
  expect([large.exitCode, small.exitCode], large.output + small.output).toEqual([0, 0]);
  const unpack = (folder, script) =>
    execa('sh', ['-c', `mkdir x && tar xf dump/text.pdf/*.tar.xz -C x && cd x && ${script}`], { cwd: folder.path() });
  await unpack(home, 'gunzip -c large.ppd.out.gz >../output');
  expect((await home.start(['digest', 'output'])).stdout).toContain(large.cases.large.digest);
  expect((await unpack(other, 'test -x small.ppd.sh && ls')).stdout).toContain('small.ppd.out2.gz');
  expect(other.read('d/text.pdf.digests')).toContain(small.cases.small.digest);
  expect(readdirSync(other.path('html'))).toContain('index.html');
});

slowTest('a case outlives a worker that is interrupted and one that is killed, and counts once', async () => {
  const files = { ...DOCUMENT, ...driver('slow', `perl -e 'select undef, undef, undef, 0.7'; ${ENOUGH}`) };
  const [home, redis] = [project(files), await redisServer()];
  const start = () => worker(project(overlayOf(files)), redis, ...OVERLAY, '-j', '1');
  const workers = await Promise.all([start(), start(), start()]);
  const words = [...OVERLAID, '--no-cache', '--outputs', 'dump'];
  const running = home.run([...words, '--queue', redis.url]);
  async function strikeWhoeverPrints(signal) {
    const find = () => workers.findIndex((each) => each.output().includes('printing'));
    await eventually(find).not.toBe(-1);
    const [struck] = workers.splice(find(), 1);
    struck.kill(signal);
    return struck;
  }
  const interrupted = await strikeWhoeverPrints('SIGINT');
  await strikeWhoeverPrints('SIGKILL');
  const { exitCode, output, results } = await running;
  expect((await interrupted.ended()).exitCode).toBe(130);
  expect(exitCode, output).toBe(0);
  expect(output.match(/✓ slow/g)).toHaveLength(1);
  expect(timeless(results)).toEqual(timeless((await home.run(words)).results));
  await eventually(() => redis.client.keys('*')).toEqual([]);
});

slowTest(
  'a run that only unfit workers see ends with their reasons: a changed overlay, and a cupsd that will not start',
  async () => {
    const files = { ...DOCUMENT, ...driver('a', ENOUGH), 'overlay/usr/sbin/cupsd': '#!/bin/sh\nexit 1\n' };
    const [home, stale, redis] = [project(files), project(overlayOf(files)), await redisServer()];
    await Promise.all([worker(stale, redis, ...OVERLAY), worker(project(overlayOf(files)), redis, ...OVERLAY)]);
    stale.write(overlayOf(driver('a', 'echo "rebuilt since the worker started"')));
    const { exitCode, output } = await home.run([...OVERLAID, '--no-cache', '--queue', redis.url]);
    expect(exitCode).toBe(2);
    expect(output).toMatch(/No worker at redis:\/\/127.0.0.1:\d+ can take this run/);
    expect(output).toMatch(/refuses: its stack .* the packages are the same, but not all files/);
    expect(output).toContain('gives up, through no fault of a PPD: cupsd did not start');
    expect(output).not.toContain('✗');
  },
);

slowTest('a run without workers says that it waits; all its keys expire, and Ctrl-C removes them', async () => {
  const [home, redis] = [project({ ...DOCUMENT, ...driver('a', ENOUGH) }), await redisServer()];
  const run = watchProcess(home.start(['run', ...OVERLAID, '--queue', redis.url]));
  await run.waitForOutput('Waiting for a worker');
  await eventually(() => redis.client.keys('*:case-1')).toHaveLength(1);
  const lives = async () => Promise.all((await redis.client.keys('*')).map((key) => redis.client.pttl(key)));
  await eventually(lives).not.toContain(-1);
  run.kill('SIGINT');
  expect((await run.ended()).exitCode).toBe(130);
  expect(await redis.client.keys('*')).toEqual([]);
  expect(home.leftovers()).toEqual([]);
});

slowTest("a worker gets the suite's own decoder from the run", async () => {
  const [example, redis] = [`${ROOT}/examples/own-decoder`, await redisServer()];
  const stage = ['--overlay', `${example}/stage`];
  const remote = await worker(project(), redis, ...stage);
  const { cases } = await project().run(['--suite', example, ...stage, '--queue', redis.url]);
  expect(remote.output()).toContain('printing dots.ppd');
  expect(cases.dots).toMatchObject({ status: 'passed', findings: [], unjudged: [{ check: 'paper' }] });
});
