import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { orUndefined } from '../../system/or-undefined.js';
import { findProgram, installCommandFor } from '../../system/programs.js';
import { FILE_CALLS } from './file-calls.js';
import { PERL_TRACER_SCRIPT } from './perl-tracer-script.js';
import { seccompFilter } from './seccomp-filter.js';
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

/**
 * Stops a process once for each call, where strace stops it twice and writes every repeat. It needs Linux 5.3.
 * `earlierTrace` is one of its own in the same stack, from which it learns which calls to let through as fstat.
 */
function perlTracer(earlierTrace = ''): Tracer {
  const distances = [...earlierTrace.matchAll(/^\d+ fstat\((\d+)\)$/gm)].map(([, distance]) => Number(distance));
  const perl = findProgram('perl') ?? 'perl';
  const filter = seccompFilter(distances).toString('hex');
  const table = FILE_CALLS.map(([name, args]) => `${name}:${args}`).join(' ');
  return {
    name: 'the Perl tracer',
    programs: ['perl'],
    showsSetUp: false,
    wrap: (command, file) => [perl, '-e', PERL_TRACER_SCRIPT, '--', file, filter, table, ...command],
  };
}

// io_uring opens files with no call that could be traced, so its use must show.
const FLAGS = ['-f', '-qq', '--seccomp-bpf', '-y', '-s0', '-e', 'signal=SEGV,BUS,ILL,FPE,ABRT', '-e', 'verbose=none'];
const CALLS = 'trace=%file,fchdir,?getdents,getdents64,?io_uring_setup';

/** This machine's strace. It writes to a file, since a pipe would wake the harness thousands of times in every case. */
export const STRACE: Tracer = {
  name: 'strace',
  programs: ['strace', 'setpriv'],
  showsSetUp: true,
  wrap(command, file) {
    const [setpriv = 'setpriv', strace = 'strace'] = [findProgram('setpriv'), findProgram('strace')];
    const flags = [...FLAGS, ...nameFlags(strace), '-e', CALLS, '-o', file];
    return [setpriv, '--pdeathsig', 'KILL', strace, ...flags, ...command];
  },
};

let printsNames: boolean | undefined;

/** From 5.15 on, strace can print each process's name. Nothing else in the trace names a child that only forked. */
function nameFlags(strace: string): string[] {
  printsNames ??= spawnSync(strace, ['-Y', '-V'], { env: {}, stdio: 'ignore' }).status === 0;
  return printsNames ? ['-Y'] : [];
}
