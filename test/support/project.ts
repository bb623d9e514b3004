import { chmodSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { onTestFinished, test } from 'vitest';
import { findProgram } from '../../harness/system/programs.js';

export const ROOT = join(import.meta.dirname, '../..');
export const MAIN = join(ROOT, 'dist/harness/cli/main.js');
export const TEXT_PDF = join(ROOT, 'docs-pdf/text.pdf');
/** Also the slow tests, some of which need podman or the npm registry. */
export const ALL_TESTS = Boolean(process.env.PPDPROOF_ALL_TESTS);
export const slowTest = test.skipIf(!ALL_TESTS);
export const WITH_PODMAN = ALL_TESTS && findProgram('podman') !== undefined;
export const REFERENCE = process.env.PPDPROOF_REFERENCE_DATA;

/** A folder of one test's own, in which the real command runs. A file that starts with `#!` is executable. */
export function project(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'ppdproof-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  chmodSync(folder, 0o755);
  mkdirSync(join(folder, 'tmp'));
  const path = (name = '') => join(folder, name);
  const write = (more) => {
    for (const [name, content] of Object.entries(more)) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), content, { mode: content.toString().startsWith('#!') ? 0o755 : 0o644 });
    }
  };
  write(files);
  const read = (name) => readFileSync(path(name), 'utf8');
  /** `under` is a wrapper command, which runs the rest of its arguments. */
  const start = (words, { env = {}, under = [], ...options } = {}) =>
    execa(under[0] ?? process.execPath, [...under, process.execPath, MAIN, ...words].slice(1), {
      cwd: folder,
      reject: false,
      all: true,
      env: { TMPDIR: path('tmp'), NO_COLOR: '1', ...env },
      ...options,
    });

  /** Runs a command with `--json`. Returns its output, and its cases by PPD name without `.ppd`. */
  async function withResults(words, options) {
    rmSync(path('results.json'), { force: true });
    const { exitCode, all: output } = await start([...words, '--json', 'results.json'], options);
    const results = exitCode === 2 ? undefined : JSON.parse(read('results.json'));
    const cases = Object.fromEntries((results?.cases ?? []).map((each) => [each.ppd.replace(/\.ppd$/, ''), each]));
    return { exitCode, output, results, cases };
  }
  const run = (words = [], options) => withResults(['run', ...words], options);
  return { path, write, read, start, run, withResults, leftovers: () => readdirSync(path('tmp')) };
}

/** The processes whose command line holds `mark`. */
export function processesWith(mark) {
  return readdirSync('/proc').filter((id) => {
    try {
      return /^\d+$/.test(id) && readFileSync(`/proc/${id}/cmdline`, 'latin1').includes(mark);
    } catch {
      return false;
    }
  });
}
