import { join } from 'node:path';
import { execa } from 'execa';
import { packageFolder } from '../harness/system/folders.js';

const MAIN = 'dist/harness/cli/main.js';

export interface Measurement {
  seconds: number;
  /** Of the process that was started, without its children. */
  peakMegabytes: number;
}

export async function timeShell(script: string, words: string[] = []): Promise<number> {
  return (await execa('bash', ['-c', script, 'bash', ...words], { stdout: 'ignore' })).durationMs / 1000;
}

/** Runs the real command. Failed cases are part of real runs, so only "could not be done" throws. */
export async function timePpdproof(
  words: string[],
  env: Record<string, string> = {},
  checkout = packageFolder(),
): Promise<Measurement> {
  const probe = 'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';
  const result = await execa(process.execPath, ['--import', probe, join(checkout, MAIN), ...words], {
    env,
    stdout: 'ignore',
    reject: false,
  });
  if (result.exitCode !== 0 && result.exitCode !== 1) throw new Error(result.stderr);
  return { seconds: result.durationMs / 1000, peakMegabytes: Number(/peak (\d+)$/.exec(result.stderr)?.[1]) / 1024 };
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}
