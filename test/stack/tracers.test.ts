import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { ISOLATION } from '../../harness/stack/runtimes/bwrap.js';
import { FileTrace } from '../../harness/stack/tracers/file-trace.js';
import { chooseTracer, STRACE, TRIAL_SCRIPT } from '../../harness/stack/tracers/tracers.js';
import { findProgram } from '../../harness/system/programs.js';
import { withScratch } from '../../harness/system/scratch.js';
import { project } from '../support/project.js';

const IS_X64 = process.arch === 'x64';
const container = (script) => [
  findProgram('bwrap'),
  ...ISOLATION,
  ...['--ro-bind', '/', '/', '--proc', '/proc', '--dev', '/dev', '--chdir', '/', '--', '/bin/sh', '-c', script],
];

const { tracer: PERL_TRACER } = await withScratch(async ({ path }) => chooseTracer(container(TRIAL_SCRIPT), path));

async function follow(tracer, script) {
  const file = project().path('trace');
  const [program, ...words] = tracer.wrap(container(script), file);
  const child = execa(program, words, { reject: false, extendEnv: false, env: {} });
  const trace = new FileTrace('/');
  trace.follow(tracer, file, child.stderr);
  const { exitCode, stdout } = await child;
  await trace.read();
  return { file, trace, exitCode, stdout, kinds: (path) => [...(trace.accesses.get(path) ?? [])].sort() };
}

function compiled(body) {
  const here = project({
    'main.c': `#define _GNU_SOURCE
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
void *look(void *path) { access(path, F_OK); return 0; }
int main(void) { struct stat status; ${body}; return 0; }`,
  });
  execFileSync('gcc', ['-w', '-pthread', here.path('main.c'), '-o', here.path('program')]);
  return here.path('program');
}

describe.for(IS_X64 ? [PERL_TRACER, STRACE] : [STRACE])('$name', (tracer) => {
  test('sees a relative path in each folder, and names of any length and spelling', async () => {
    const long = `/${'long/'.repeat(60)}`;
    const script = `for d in /usr /etc; do cd $d; cat same; echo * >/dev/null; done
cat ${long}a ${long}b '/é "<a>\\'; [ -e /usr/same ]; exit 3`;
    const { trace, kinds, exitCode } = await follow(tracer, script);
    expect([trace.incomplete, exitCode]).toEqual([undefined, 3]);
    expect(kinds('/usr/same')).toEqual(['content', 'status']);
    for (const path of ['/etc/same', `${long}a`, `${long}b`, '/é "<a>\\']) expect(kinds(path)).toEqual(['content']);
    expect(kinds('/etc')).toContain('listing');
  });

  test('sees threads, a path at the end of the memory, and one that comes with AT_EMPTY_PATH', async () => {
    const program = compiled(`pthread_t thread; pthread_create(&thread, 0, look, "/by-thread"); pthread_join(thread, 0);
char *end = mmap(0, 8192, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) + 4096;
look(strcpy(end - 4, "/two-pages")); munmap(end, 4096); look(strcpy(end - 6, "/last"));
int usr = open("/usr", O_RDONLY); fstat(usr, &status); fstatat(usr, "named", &status, AT_EMPTY_PATH)`);
    const { trace, kinds } = await follow(tracer, program);
    expect(trace.incomplete).toBeUndefined();
    expect(['/by-thread', '/two-pages', '/last', '/usr/named'].flatMap(kinds)).toEqual([
      'presence',
      'presence',
      'presence',
      'status',
    ]);
  });

  test('names a crash that is hidden, also of a forked child, and not a signal that is handled', async () => {
    const program = compiled('if (!fork()) abort(); wait(0); *(volatile int *)0 = 0');
    const { trace } = await follow(tracer, `trap : BUS; kill -BUS $$; ${program}; true`);
    expect(trace.crashes).toEqual([6, 11].map((signal) => ({ program: 'program', signal })));
  });

  test('leaves a program its signals and descriptors, and lets it be stopped', async () => {
    const script = `grep -E '^Sig(Blk|Ign)' /proc/self/status; ls /proc/self/fd
sh -c 'kill -STOP $$; echo second' & until grep -qi '^State:.t' /proc/$!/status; do :; done
sleep 0.1; echo first; while kill -CONT $! 2>/dev/null; do sleep 0.01; done`;
    const [program, ...words] = container(script);
    const { stdout } = await execa(program, words, { extendEnv: false, env: {} });
    expect((await follow(tracer, script)).stdout).toBe(stdout);
  });
});

describe.runIf(IS_X64)('on x86-64', () => {
  test('the Perl tracer is chosen', () => expect(PERL_TRACER.name).toBe('the Perl tracer'));

  test("it does not stop at the C library's fstat, but at any other call with its flag", async () => {
    const program = compiled('fstat(0, &status); fstatat(0, "/absolute", &status, AT_EMPTY_PATH)');
    const { file, kinds } = await follow(PERL_TRACER, program);
    expect(readFileSync(file, 'latin1')).not.toContain(' fstat(');
    expect(kinds('/absolute')).toEqual(['status']);
  });

  test('it sees the calls of i386, where the kernel has them', async ({ skip }) => {
    const program = compiled(`char *low = mmap(0, 4096, 3, MAP_PRIVATE | MAP_ANONYMOUS | MAP_32BIT, -1, 0);
int result; strcpy(low, "/by-i386"); asm volatile("int $0x80" : "=a"(result) : "a"(5), "b"(low), "c"(0) : "memory")`);
    if ((await execa(program, { reject: false })).failed) skip();
    expect((await follow(PERL_TRACER, program)).kinds('/by-i386')).toEqual(['content']);
  });

  test.for([
    ['syscall(900)', 'system call unknown'],
    ['syscall(425, 0, 0)', 'io_uring_setup'],
    ['look((void *)8)', 'cannot read a path'],
  ])('it calls the trace of %s incomplete', async ([body, why]) => {
    expect((await follow(PERL_TRACER, compiled(body))).trace.incomplete).toContain(why);
  });
});
