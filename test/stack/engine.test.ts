import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, onTestFinished, test } from 'vitest';
import { PACKAGES } from '../../harness/stack/sources/debian/debian.js';
import { DOCUMENT, driver, ENOUGH, OVERLAID, PLAIN, ppd } from '../support/printers.js';
import { processesWith, project, ROOT, WITH_PODMAN } from '../support/project.js';

const PODMAN = ['--runtime', 'podman'];

test('the Containerfile installs the packages of the built stack', () => {
  const [, list] = /--no-install-recommends([^&]*)/.exec(readFileSync(join(ROOT, 'Containerfile'), 'utf8'));
  expect(list.match(/[\w-]+/g)).toEqual(PACKAGES);
});

describe.skipIf(!WITH_PODMAN)('under podman', () => {
  test('real drivers give the bundled digests, which bwrap recorded', async () => {
    const grep = '(Sharp-AJ-1800|epalc910|officejet_t_series).*text';
    const { results } = await project().run(['core_test', '--grep', grep, '--strict', ...PODMAN]);
    expect(results.cases.map(({ status }) => status)).toEqual(['passed', 'passed', 'passed']);
  });

  test('a filter sees the same job as under bwrap, also in a replay and from an odd folder', async () => {
    const facts =
      'echo "${@:1:5}"; env | grep -v -e ^_= -e ^FAKETIME_SHARED | sort; id -u; uname -n; date; cat /etc/hosts /etc/passwd';
    const here = project({ ...DOCUMENT, ...driver('a', facts), ...driver('b', ENOUGH), 'odd, "tmp"/x': '' });
    await here.run([...OVERLAID, '--digests', 'digests', '-u', '--repeat', '1']);
    const words = [...OVERLAID, '--digests', 'digests', '--strict', ...PODMAN];
    const env = { TMPDIR: here.path('odd, "tmp"') };
    expect((await here.run([...words, '--grep', '^a'], { env })).cases.a.status).toBe('passed');
    expect((await here.run([...words, '--grep', '^b', '--debug'])).cases.b.status).toBe('passed');
  });

  test('a container ends with a harness that is killed', async () => {
    const mark = `4242.${process.pid}5`;
    const here = project({ ...DOCUMENT, ...driver('hangs', `trap '' TERM; sleep ${mark}`) });
    const command = here.start(['run', ...OVERLAID, ...PODMAN]);
    await expect.poll(() => processesWith(mark), { timeout: 60_000 }).not.toEqual([]);
    command.kill('SIGKILL');
    await expect.poll(() => [...processesWith(mark), ...processesWith(here.path())], { timeout: 60_000 }).toEqual([]);
  });

  test('an image is a stack, and one that is missing is named', async () => {
    const here = project({ ...DOCUMENT, 'ppds/a.ppd': ppd() });
    const { root } = JSON.parse((await here.start(['stack', 'show', '--json'])).stdout);
    const image = `localhost/ppdproof-test-${process.pid}`;
    const env = { PPDPROOF_CACHE_DIR: here.path('own-cache') };
    const words = [...PLAIN, '--stack', `image:${image}`, ...PODMAN];
    expect(await here.run(words, { env })).toMatchObject({
      exitCode: 2,
      output: expect.stringContaining('podman pull'),
    });

    const unused = ['share/doc', 'share/locale', 'share/man', 'share/gutenprint', 'lib/cups/driver', 'lib/python3*'];
    const flags = unused.map((path) => `--exclude=./usr/${path}`);
    await execa('tar', ['-cf', here.path('root.tar'), '-C', root, ...flags, '.']);
    await execa('podman', ['import', here.path('root.tar'), image]);
    onTestFinished(() => execa('podman', ['rmi', image]));
    expect((await here.run(words, { env })).cases.a.digest).toBe((await here.run(PLAIN)).cases.a.digest);
  });
});
