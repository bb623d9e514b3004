import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MMDEBSTRAP, serveArchive } from '../support/debian-archive.js';
import { ALL_TESTS, project, TEXT_PDF, slowTest } from '../support/project.js';

const [MARCH, APRIL, MAY] = ['20240301T000000Z', '20240401T000000Z', '20240501T000000Z'];
const OLD = { cups: '1', ghostscript: '1:1+deb1', 'poppler-utils': '2' };
const TODAY = { cups: '3', ghostscript: '1:2', 'poppler-utils': '2' };
const recording = (packages, stack = 'debian:tiny') => JSON.stringify({ version: 1, scheme: 2, stack, packages });

async function setUp() {
  const here = project({
    'bin/mmdebstrap': MMDEBSTRAP,
    'control/a_test.toml': 'stack = "debian:tiny"\npath_ppds = "ppds"\n',
    'ppds/a.ppd': '*PPD-Adobe: "4.3"\n',
    'digests/stack.json': recording(OLD),
    'other/stack.json': recording({ ...TODAY, cups: '2' }),
  });
  const march = ['cups 1', 'ghostscript 1:1', 'poppler-utils 1', 'fontconfig 1', 'tool 1'];
  const archive = await serveArchive(here, {
    suites: {
      '/debian tiny': ['cups 2', 'cups 3', 'ghostscript 1:2', 'poppler-utils 2', 'fontconfig 2', 'tool 2'],
      [`/archive/debian/${MARCH} tiny`]: march,
      [`/archive/debian-security/${MARCH} tiny-security`]: ['ghostscript 1:1+deb1'],
      [`/archive/debian/${APRIL} tiny`]: march,
      [`/archive/debian-security/${APRIL} tiny-security`]: ['ghostscript 1:1+deb1', 'cups 2'],
      [`/archive/debian/${APRIL} tiny-proposed-updates`]: ['poppler-utils 2', 'fontconfig 2', 'tool 2'],
    },
    firstSeen: {
      'cups 1': { debian: '20230101T000000Z' },
      'ghostscript 1:1+deb1': { debian: MAY, 'debian-security': MARCH },
      'poppler-utils 2': { debian: APRIL },
    },
    // fontconfig is not recorded, and can only be installed with poppler-utils of its own version.
    fields: Object.fromEntries(
      [1, 2].map((n) => [`fontconfig ${n}`, `Source: poppler-utils\nDepends: poppler-utils (= ${n})\n`]),
    ),
  });
  const env = {
    PATH: `${here.path('bin')}:${process.env.PATH}`,
    no_proxy: '127.0.0.1',
    PPDPROOF_CACHE_DIR: here.path('cache'),
    PPDPROOF_DEBIAN_MIRROR: `${archive.url}/debian`,
    PPDPROOF_DEBIAN_SNAPSHOT: archive.url,
  };
  const start = (...words) => here.start(words, { env });
  const build = (...words) => start('stack', 'build', 'debian:tiny', ...words);
  const versions = async (...words) =>
    JSON.parse((await start('stack', 'show', 'debian:tiny', '--json', ...words)).stdout).packages;
  return { ...here, archive, start, build, versions };
}

slowTest('builds the recorded versions from the dated archive, and keeps --fresh until --recorded', async () => {
  const { archive, build, versions, write } = await setUp();
  const first = await build('--package', 'tool');
  expect([first.exitCode, first.all]).toEqual([0, expect.stringContaining(`dated archive, as of ${APRIL}`)]);
  expect(await versions('--package', 'tool')).toEqual({ ...OLD, tool: '1' });

  await build('--fresh');
  archive.requests.length = 0;
  expect((await build()).all).toMatch(/built with --fresh, .* stack build debian:tiny --recorded --digests /);
  expect([await versions(), archive.requests]).toEqual([TODAY, []]);
  await build('--recorded');
  expect(await versions()).toEqual(OLD);

  // A second recording, whose versions today's archive still has, gets a build of its own.
  archive.requests.length = 0;
  await build('--digests', 'other');
  expect(archive.requests.filter((url) => !url.startsWith('/debian/'))).toEqual([]);
  archive.requests.length = 0;
  expect(await versions()).toEqual(OLD);
  write({ 'digests/stack.json': recording({ ...TODAY, cups: '2' }) });
  expect([await versions(), archive.requests]).toEqual([{ ...TODAY, cups: '2' }, []]);
});

slowTest(
  "builds today's and says so first if the dated archive is down, and tries again only in stack build",
  async () => {
    const { archive, build, versions, start } = await setUp();
    archive.datedIsDown = true;
    const run = () => start('run', '--docs', TEXT_PDF, '--timeout', '1');
    expect((await run()).all).toMatch(/^Taking today's debian:tiny .* no longer has cups 1, ghostscript .* 503/);
    archive.requests.length = 0;
    expect((await run()).all).toMatch(/^debian:tiny was built with other versions than the recorded ones/);
    expect(archive.requests).toEqual([]);
    expect(await build()).toMatchObject({ exitCode: 0, all: expect.stringMatching(/^Keeping debian:tiny/) });
    expect(await build('--recorded')).toMatchObject({ exitCode: 2, all: expect.stringContaining('503') });
    archive.datedIsDown = false;
    await build();
    expect(await versions()).toEqual(OLD);
  },
);

test.runIf(ALL_TESTS)("builds today's if a recorded package cannot be downloaded", async () => {
  const { archive, build, versions } = await setUp();
  for (const url of archive.files.keys()) if (/^\/archive.*pool\/cups/.test(url)) archive.files.delete(url);
  expect((await build()).all).toContain("Taking today's debian:tiny");
  expect(await versions()).toEqual(TODAY);
});

test('names a release, package or stack that cannot be built', async () => {
  const { start, write, path } = await setUp();
  write({
    'digests/stack.json': recording(OLD, 'debian:other'),
    'control/a_test.toml': 'stack = "debian:tiny"\npath_ppds = "ppds"\npackages = ["tooll"]\n',
  });
  const refusals = [
    [['stack', 'build', 'debian:tinny'], /no stack debian:tinny: the archive has no such release/],
    [['run', '--docs', TEXT_PDF], /tiny has no package tooll in main\. Did you mean tool/],
    [['run', '--docs', TEXT_PDF, '--package', 'a1,b1'], /"a1,b1" is not the name of a Debian package/],
    [['stack', 'show', 'host', '--package', 'tool'], /--package adds to a stack that ppdproof builds/],
    [['stack', 'build', 'debian:tiny', '--recorded'], /were recorded on debian:other/],
  ];
  for (const [words, message] of refusals) {
    expect(await start(...words)).toMatchObject({ exitCode: 2, all: expect.stringMatching(message) });
  }
  // Without added packages, the folder has the name under which earlier versions stored the stack.
  expect(readdirSync(path('cache/stacks'))).toContain('debian-tinny-20d7b29b');
});
