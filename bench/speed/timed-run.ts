import { mkdir, readFile, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import type { CaseResult, RunResults } from '../../harness/model/results.js';
import { cacheFolder } from '../../harness/system/folders.js';
import type { Scratch } from '../../harness/system/scratch.js';
import { timePpdproof, type Measurement } from '../measure.js';

export interface TimedRun extends Measurement {
  cases: CaseResult[];
}

/** A cache folder that has the stack and its PPDs, but no results or timings. */
export async function coldCache(scratch: Scratch): Promise<string> {
  const folder = await scratch.folder('cache');
  for (const name of ['stacks', 'ppds']) {
    await mkdir(cacheFolder(name), { recursive: true });
    await symlink(cacheFolder(name), join(folder, name));
  }
  return folder;
}

/** `checkout` is the folder of another version of ppdproof, which must be built. */
export async function timeRun(words: string[], cache: string, command = 'run', checkout?: string): Promise<TimedRun> {
  const json = join(cache, 'results.json');
  const measurement = await timePpdproof([command, ...words, '--json', json], { PPDPROOF_CACHE_DIR: cache }, checkout);
  return { ...measurement, cases: (JSON.parse(await readFile(json, 'utf8')) as RunResults).cases };
}

/** A case that failed may have ended early, and would make the time too low. */
export async function timePassingRun(words: string[], cache: string): Promise<TimedRun> {
  const run = await timeRun(words, cache);
  const failed = run.cases.find(({ status }) => status === 'failed');
  if (failed) throw new Error(`${failed.ppd} failed on ${failed.doc}, so the time means nothing: ${failed.message}`);
  return run;
}

export function printRow(label: string, seconds: number, remark = ''): void {
  console.log(`  ${label.padEnd(40)}${seconds.toFixed(2).padStart(8)} s  ${remark}`);
}
