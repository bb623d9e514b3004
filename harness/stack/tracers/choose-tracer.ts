import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { orUndefined } from '../../system/or-undefined.js';
import { findProgram, installCommandFor } from '../../system/programs.js';
import { perlTracer } from './perl-tracer.js';
import { STRACE } from './strace.js';
import { TRACER_ERROR, type Tracer } from './tracer.js';

export type TracerChoice = { tracer: Tracer; obstacle?: undefined } | { tracer?: undefined; obstacle: string };

const TRIAL_MS = 30_000;

/** Listing a folder makes the C library call fstat, which the Perl tracer learns from. */
export const TRIAL_SCRIPT = ': /*';

/** The fastest tracer that can follow `command`, a bwrap container in which /bin/sh runs TRIAL_SCRIPT. Trials write in `folder`. */
export function chooseTracer(command: string[], folder: string): TracerChoice {
  const file = join(folder, 'perl');
  if (process.arch === 'x64' && !whyCannotFollow(perlTracer(), command, file))
    return { tracer: perlTracer(readFileSync(file, 'latin1')) };
  const obstacle = whyCannotFollow(STRACE, command, join(folder, 'strace'));
  return obstacle ? { obstacle } : { tracer: STRACE };
}

function whyCannotFollow(tracer: Tracer, command: string[], file: string): string | undefined {
  const missing = tracer.programs.find((name) => !findProgram(name));
  if (missing) return `${missing} is missing. Install it: ${installCommandFor(missing)}`;
  const [program = '', ...words] = tracer.wrap(command, file);
  const { status, stderr } = spawnSync(program, words, { env: {}, encoding: 'utf8', timeout: TRIAL_MS });
  const trace = orUndefined(() => readFileSync(file, 'latin1')) ?? '';
  const isComplete = trace.includes('execve("/bin/sh"') && !/^! /m.test(trace);
  if (status === 0 && !TRACER_ERROR.test(stderr) && isComplete) return undefined;
  return `${tracer.name} cannot follow a container here (${stderr?.trim().split('\n')[0] || 'it failed'})`;
}
