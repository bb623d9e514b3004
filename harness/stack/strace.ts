import { spawnSync } from 'node:child_process';
import { findProgram, installCommandFor } from '../system/programs.js';

// io_uring opens files with no call that could be traced, so its use must show.
const FLAGS = ['-f', '-qq', '--seccomp-bpf', '-y', '-s0', '-e', 'signal=SEGV,BUS,ILL,FPE,ABRT', '-e', 'verbose=none'];
const CALLS = 'trace=%file,fchdir,?getdents,getdents64,?io_uring_setup';

/** strace reports a lost process or line like this, on the standard error that it shares with the container. */
export const STRACE_ERROR = /\S*strace: .*/;

/**
 * `command` under this machine's strace, which stays outside the container and dies with the harness. Each line is in
 * `file` before its call returns. A pipe would wake the harness thousands of times in every case.
 */
export function traced(command: string[], file: string): string[] {
  const [setpriv = 'setpriv', strace = 'strace'] = [findProgram('setpriv'), findProgram('strace')];
  return [setpriv, '--pdeathsig', 'KILL', strace, ...FLAGS, ...nameFlags(strace), '-e', CALLS, '-o', file, ...command];
}

let printsNames: boolean | undefined;

/** From 5.15 on, strace can print each process's name. Nothing else in the trace names a child that only forked. */
function nameFlags(strace: string): string[] {
  printsNames ??= spawnSync(strace, ['-Y', '-V'], { env: {}, stdio: 'ignore' }).status === 0;
  return printsNames ? ['-Y'] : [];
}

/** Why `command`, which should be a no-op, cannot run under strace. */
export function whyCannotTrace(command: string[]): string | undefined {
  const missing = ['strace', 'setpriv'].find((name) => !findProgram(name));
  if (missing) return `${missing} is missing. Install it: ${installCommandFor(missing)}`;
  const [program = '', ...words] = traced(command, '/dev/null');
  const { status, stderr } = spawnSync(program, words, { env: {}, encoding: 'utf8' });
  if (status === 0 && !STRACE_ERROR.test(stderr)) return undefined;
  return `strace cannot follow a container here (${stderr?.trim().split('\n')[0] || 'it failed'})`;
}
