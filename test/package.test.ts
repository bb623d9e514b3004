import { cpSync, existsSync, lstatSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { ALL_TESTS, project, ROOT } from './support/project.js';

const ONE_CASE = ['core_test', '--grep', 'epalc910.*text', '--strict'];
const stateOf = (folder) =>
  readdirSync(folder, { recursive: true }).map((name) => [name, lstatSync(join(folder, name)).ctimeMs]);

async function install(here, source) {
  here.write({ 'user/package.json': '{ "type": "module" }' });
  const call = (program, words, options) => execa(program, words, { cwd: here.path('user'), all: true, ...options });
  await call('npm', ['install', '--prefer-offline', '--no-audit', source]);
  const ppdproof = (...words) => call('node_modules/.bin/ppdproof', words, { reject: false });
  return { call, ppdproof, own: here.path('user/node_modules/ppdproof') };
}

describe.skipIf(!ALL_TESTS)('installed outside the checkout', { timeout: 900_000 }, () => {
  test('from npm pack, it verifies, dumps and reports, and never writes into its package', async () => {
    const here = project();
    const { stdout } = await execa('npm', ['pack', '--ignore-scripts', '--pack-destination', here.path()], {
      cwd: ROOT,
    });
    const { call, ppdproof, own } = await install(here, here.path(stdout.split('\n').at(-1)));
    const before = stateOf(own);
    expect((await ppdproof('run', ...ONE_CASE, '--outputs', 'dump', '--html', 'report')).stdout).toContain('1 passed');
    expect(existsSync(here.path('user/report/index.html'))).toBe(true);
    expect(await ppdproof('run', ...ONE_CASE, '-u')).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('never written to'),
    });

    cpSync(join(own, 'examples/driver-tests'), here.path('user/tests'), { recursive: true });
    for (const name of ['vitest', '@types/node'])
      symlinkSync(join(ROOT, 'node_modules', name), here.path(`user/node_modules/${name}`));
    const tool = (name, words, options) => call(join(ROOT, 'node_modules/.bin', name), words, options);
    expect((await tool('vitest', ['run'], { env: { UPDATE: '1', NO_COLOR: '1' } })).all).toContain('4 passed');
    await tool('tsc', ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', 'tests/driver.test.ts']);
    expect(stateOf(own)).toEqual(before);
  });

  test('from a git URL, it builds itself and verifies', async () => {
    const here = project();
    const { stdout } = await execa('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
      cwd: ROOT,
    });
    for (const name of stdout.split('\0').filter((each) => each && existsSync(join(ROOT, each))))
      cpSync(join(ROOT, name), here.path(`repository/${name}`));
    const commit = 'git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test';
    await execa('sh', ['-c', commit], { cwd: here.path('repository') });
    const { ppdproof } = await install(here, `git+file://${here.path('repository')}`);
    expect((await ppdproof('run', ...ONE_CASE)).stdout).toContain('1 passed');
  });
});
