import { findProgram } from '../system/programs.js';
import { FILE_CALLS } from './file-calls.js';
import { PERL_TRACER_SCRIPT } from './perl-tracer-script.js';
import { seccompFilter } from './seccomp-filter.js';
import type { Tracer } from './tracer.js';

let fixedWords: { perl: string; filter: string; table: string } | undefined;

/** Stops a process once for each call, where strace stops it twice and writes every repeat. It needs Linux 5.3. */
export const PERL_TRACER: Tracer = {
  name: 'the Perl tracer',
  programs: ['perl'],
  showsSetUp: false,
  wrap(command, file) {
    const { perl, filter, table } = (fixedWords ??= {
      perl: findProgram('perl') ?? 'perl',
      filter: seccompFilter().toString('hex'),
      table: FILE_CALLS.map(([name, args]) => `${name}:${args}`).join(' '),
    });
    return [perl, '-e', PERL_TRACER_SCRIPT, '--', file, filter, table, ...command];
  },
};
