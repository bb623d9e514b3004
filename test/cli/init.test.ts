import { execa } from 'execa';
import { expect, test } from 'vitest';
import { ppd } from '../support/printers.js';
import { MAIN, project, slowTest } from '../support/project.js';

slowTest('the commands that init prints record and verify digests', async () => {
  const { start, path, read } = project({ 'build/a.ppd': ppd() });
  const { stdout } = await start(['init', "Jo's suite", '--ppds', 'build']);
  const commands = stdout.match(/^ {2}ppdproof .*/gm);
  expect(commands).toHaveLength(2);
  const script = ['ppdproof() { "$NODE" "$MAIN" "$@"; }', ...commands].join('\n');
  await execa('bash', ['-ec', script], { cwd: path(), env: { NODE: process.execPath, MAIN } });
  for (const name of ['text', 'graphics', 'form']) {
    expect(read(`Jo's suite/digests/${name}.pdf.digests`)).toMatch(/^a.ppd\t[0-9a-f]{16}\t/);
  }
});

test('init overwrites nothing, and its folder for PPDs is the one that runs read', async () => {
  const { start, read, write } = project({ 'suite/do_not_test.txt': 'mine.ppd\n' });
  expect((await start(['init', 'suite'])).stdout).toContain('Kept suite/do_not_test.txt');
  expect(read('suite/do_not_test.txt')).toBe('mine.ppd\n');
  write({ 'suite/ppds/a.ppd': ppd() });
  expect((await start(['run', '--suite', 'suite', '--list'])).stdout).toContain('a.ppd › text.pdf');
});
