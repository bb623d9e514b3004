import { join, relative } from 'node:path';
import { execa } from 'execa';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';
import { ownCodeFiles } from '../../harness/cache/keys.js';
import { ROOT } from '../support/project.js';

const SOURCES = globSync(['{harness,fake-printer}/**/*.ts', '!**/*.d.ts'], { cwd: ROOT }).sort();

test('the key covers every source file of the harness and the fake printer', () => {
  expect(SOURCES).toEqual(expect.arrayContaining(['harness/digest/masks.ts', 'fake-printer/printer.ts']));
  expect(
    ownCodeFiles()
      .map((file) => relative(ROOT, file))
      .sort(),
  ).toEqual(SOURCES);
});

test('in the build, it covers every compiled file', async () => {
  const dist = join(ROOT, 'dist');
  const script = "import('./harness/cache/keys.js').then((key) => console.log(key.ownCodeFiles().join('\\n')))";
  const { stdout } = await execa(process.execPath, ['-e', script], { cwd: dist, lines: true });
  const compiled = globSync('{harness,fake-printer}/**/*.js', { cwd: dist }).sort();
  expect(compiled).toEqual(expect.arrayContaining(['harness/digest/masks.js', 'fake-printer/printer.js']));
  expect(stdout.map((file) => relative(dist, file)).sort()).toEqual(compiled);
});
