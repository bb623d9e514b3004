import { findProgram } from '../../system/programs.js';
import { FILE_CALLS } from './file-calls.js';
import { PERL_TRACER_SCRIPT } from './perl-tracer-script.js';
import { seccompFilter } from './seccomp-filter.js';
import type { Tracer } from './tracer.js';

/**
 * Stops a process once for each call, where strace stops it twice and writes every repeat. It needs Linux 5.3.
 * `earlierTrace` is one of its own in the same stack, from which it learns which calls to let through as fstat.
 */
export function perlTracer(earlierTrace = ''): Tracer {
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
