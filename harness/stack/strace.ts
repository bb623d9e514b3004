import { spawnSync } from 'node:child_process';
import { findProgram, installCommandFor } from '../system/programs.js';

/** The descriptor on which the trace comes. */
export const TRACE_DESCRIPTOR = 3;

// io_uring opens files with no call that could be traced, so its use must show.
const FLAGS = ['-f', '-qq', '--seccomp-bpf', '-y', '-s0', '-e', 'signal=none', '-e', 'verbose=none'];
const CALLS = 'trace=%file,fchdir,?getdents,getdents64,?io_uring_setup';

/**
 * `command` under this machine's strace, which stays outside the container and dies with the harness.
 *
 * Only on its standard error does strace write straight to a socket, where each line is safe before the call goes on.
 * So two shells swap that descriptor for the trace's, and back again for the command.
 */
export function traced(command: string[]): string[] {
  const [setpriv = 'setpriv', strace = 'strace'] = [findProgram('setpriv'), findProgram('strace')];
  return [
    [setpriv, '--pdeathsig', 'KILL'],
    ['/bin/sh', '-c', `exec "$@" 4>&2 2>&${TRACE_DESCRIPTOR} ${TRACE_DESCRIPTOR}>&-`, 'sh'],
    [strace, ...FLAGS, '-e', CALLS],
    ['/bin/sh', '-c', 'exec "$@" 2>&4 4>&-', 'sh'],
    command,
  ].flat();
}

/** What keeps `command`, which should do nothing, from running under strace. */
export function tracingObstacle(command: string[]): string | undefined {
  const missing = ['strace', 'setpriv'].find((name) => !findProgram(name));
  if (missing) return `${missing} is missing. Install it: ${installCommandFor(missing)}`;
  const [program = '', ...words] = traced(command);
  const trial = spawnSync(program, words, { env: {}, stdio: ['ignore', 'ignore', 'pipe', 'pipe'], encoding: 'utf8' });
  const complaint = /^\S*strace: .*/m.exec(trial.output?.[TRACE_DESCRIPTOR] ?? '')?.[0];
  if (trial.status === 0 && !complaint) return undefined;
  return `strace cannot follow a container here (${complaint ?? (trial.stderr?.trim() || 'it failed')})`;
}
