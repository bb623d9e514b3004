import { spawnSync } from 'node:child_process';
import { findProgram } from '../../system/programs.js';
import type { Tracer } from './tracer.js';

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
