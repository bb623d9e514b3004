import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect } from 'vitest';
import { project, ROOT } from '../support/project.js';

/** Every bundled control, and whether it runs with `--check`. A new control must be added to the scripts. */
export const DEFAULT_RUNS = Object.fromEntries(
  readdirSync(join(ROOT, 'control')).map((file) => [file.replace('.toml', ''), !/^(core|ext)_/.test(file)]),
);

/** Stands for the command: it logs the arguments of each run, and reports one passed case. */
const LOGGER = `const { appendFileSync, writeFileSync } = require('node:fs');
const words = process.argv.slice(2);
if (!words.includes('--list')) appendFileSync('runs.log', JSON.stringify(words) + '\\n');
for (const flag of ['--json', '--markdown'])
  if (words.includes(flag)) writeFileSync(words[words.indexOf(flag) + 1], '{"cases":[{"status":"passed"}]}');
`;

/** A copy of one of `scripts/`, so that it writes into a folder of the test's own. */
export function checkout(name, files) {
  const copies = [name, 'controls.sh'].map((each) => [`scripts/${each}`, readFileSync(join(ROOT, 'scripts', each))]);
  const here = project({ ...Object.fromEntries(copies), 'scripts/setup': '#!/bin/sh\n', ...files });
  if (!existsSync(here.path('dist'))) symlinkSync(join(ROOT, 'dist'), here.path('dist'));
  const options = { env: { GITHUB_STEP_SUMMARY: here.path('step.md') }, reject: false };
  const script = async (...words) => (await execa(here.path(`scripts/${name}`), words, options)).exitCode;
  return { ...here, script };
}

/** The controls that a script runs, and whether each gets `--check`. Nothing is printed. */
export async function runsOf(name, ...words) {
  const { script, read } = checkout(name, { 'dist/harness/cli/main.js': LOGGER });
  expect(await script(...words)).toBe(0);
  const runs = read('runs.log').trim().split('\n');
  return Object.fromEntries(runs.map((line) => JSON.parse(line)).map((run) => [run[1], run.includes('--check')]));
}
