import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { printed } from '../support/cache.js';
import { DOCUMENT, driver, ENOUGH, OVERLAID, PLAIN, ppd } from '../support/printers.js';
import { project, slowTest } from '../support/project.js';

const SOURCE = `#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
static void put(char *row, int at) { row[at] = 1; }
int main(int argc, char **argv) {
  char *row = malloc(8);
  while (getchar() != EOF) {}
  printf("a job that was printed at %ld\\n", (long)time(NULL));
  fflush(stdout);
  if (!strcmp(argv[1], "overflow")) put(row, 8);
  if (!strcmp(argv[1], "undefined")) argc += INT_MAX;
  row = NULL;
  return argc == 0;
}
`;
const SHARED = ['-fsanitize=address,undefined'];
const STATIC = [...SHARED, '-static-libasan', '-static-libubsan'];
const FILTERS = 'usr/lib/cups/filter';
const VERIFIED = [...PLAIN, '--digests', 'digests'];
const usingFilter = (name) => ({ [`ppds/${name}.ppd`]: ppd(`*cupsFilter: "application/vnd.cups-pdf 0 ${name}"`) });

async function compile({ path, write }, output, flags) {
  write({ 'filter.c': SOURCE });
  mkdirSync(dirname(path(output)), { recursive: true });
  await execa('gcc', ['-g', ...flags, path('filter.c'), '-o', path(output)]);
}

slowTest(
  'a sanitized filter that only leaks gives the digest of its plain build, traced, untraced and replayed',
  async () => {
    const here = project({ ...DOCUMENT, ...usingFilter('shared'), ...usingFilter('static') });
    for (const [name, flags] of Object.entries({ shared: SHARED, static: STATIC })) {
      await compile(here, `plain/${FILTERS}/${name}`, []);
      await compile(here, `overlay/${FILTERS}/${name}`, flags);
    }
    const plain = await here.run([...VERIFIED, '--overlay', 'plain', '-u', '--outputs', 'dump']);
    const run = (...words) => here.run([...VERIFIED, '--overlay', 'overlay', ...words]);
    const passed = { shared: { status: 'passed' }, static: { status: 'passed' } };
    const traced = await run();
    expect(traced.cases).toMatchObject(passed);
    expect(traced.output).toMatch(/The stack lacks libasan\S+ and libubsan\S+, so/);
    expect(printed(await run())).toEqual([]);
    expect((await run('--no-cache', '--debug')).cases).toMatchObject(passed);

    await execa('sh', ['-c', 'for each in dump/text.pdf/*.tar.xz; do tar xf "$each"; done'], { cwd: here.path() });
    expect(here.read('shared.ppd.sh')).not.toContain('SAN_OPTIONS');
    const replay = await here.start(['replay', 'shared.ppd.sh', '--overlay', 'overlay']);
    expect(replay.stdout).toContain(`stage 2, shared: ${plain.cases.shared.digest}`);
  },
);

test('a report fails the case with its summary and frames, also behind a wrapper', async () => {
  const here = project({
    ...DOCUMENT,
    ...driver('overflow', 'exec /opt/shared overflow'),
    ...driver('hidden', '/opt/shared overflow; true'),
    ...driver('silenced', '/opt/shared overflow 2>/dev/null; true'),
    ...driver('undefined', 'UBSAN_OPTIONS= /opt/shared undefined'),
    ...driver('static', '/opt/static undefined | cat'),
    ...driver('leak', 'ASAN_OPTIONS=$ASAN_OPTIONS:detect_leaks=1 /opt/shared leak; true'),
    ...driver('replaced', `ASAN_OPTIONS= /opt/shared none; ${ENOUGH}`),
    ...driver('replayed', '[ -S "$CUPS_SERVER" ] && fault=none || fault=overflow; /opt/shared $fault; true'),
  });
  await compile(here, 'overlay/opt/shared', SHARED);
  await compile(here, 'overlay/opt/static', STATIC);
  const { cases } = await here.run([...OVERLAID, '--debug', '--no-cache']);
  const failed = (message) => ({ reason: 'filter-failed', message });
  const overflow = 'failed with AddressSanitizer: heap-buffer-overflow | #0 put filter.c:6 | #1 main filter.c:12';
  expect(cases).toMatchObject({
    overflow: failed(`shared ${overflow}`),
    hidden: failed(`shared ${overflow}`),
    silenced: failed(expect.stringContaining('shared aborted, and its caller hid that')),
    undefined: failed(expect.stringContaining('UndefinedBehaviorSanitizer: signed integer overflow')),
    static: failed('static failed with UndefinedBehaviorSanitizer: signed-integer-overflow | #0 main filter.c:13'),
    leak: failed(expect.stringMatching(/AddressSanitizer: memory leak .* main filter\.c:8$/)),
    replaced: failed(expect.stringContaining('let a wrapper that sets ASAN_OPTIONS keep')),
    replayed: { reason: 'replay-mismatch', message: expect.stringContaining(overflow) },
  });
});

test('a runtime that neither the stack nor this machine has is named, with the next step', async () => {
  const here = project({ ...DOCUMENT, ...usingFilter('other') });
  const filter = `overlay/${FILTERS}/other`;
  await compile(here, filter, SHARED);
  const renamed = readFileSync(here.path(filter), 'latin1').replace(/libasan\.so\.\d/g, 'libasan.so.0');
  writeFileSync(here.path(filter), renamed, 'latin1');
  const { cases, output } = await here.run(OVERLAID);
  expect(output).toContain('which neither the stack nor this machine has');
  expect(cases.other).toMatchObject({
    reason: 'missing-filter',
    message: expect.stringMatching(/libasan\.so\.0, which the stack lacks\. Link with -static-libasan/),
  });
});
