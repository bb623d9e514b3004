import { readFile, stat } from 'node:fs/promises';
import { constants } from 'node:os';
import type { Readable } from 'node:stream';
import { TRACER_ERROR, type Tracer } from './tracer.js';

/** How a program used a path. A `program` is read by the kernel, along with its interpreter. */
export type Access = 'presence' | 'status' | 'content' | 'listing' | 'program';

const ACCESS_OF: [calls: RegExp, access: Access][] = [
  [/^f?access(at2?)?$|^f?chdir$|^readlink(at)?$|^statfs(64)?$|^mkdir(at)?$/, 'presence'],
  [/^(old|new)?[lf]?stat(at)?(64)?$|^statx$/, 'status'],
  [/^getdents(64)?$/, 'listing'],
  [/^execve(at)?$/, 'program'],
];
/** After these calls, paths may resolve differently or files may be read without a trace. */
const UNTRACEABLE = /^(symlink(at)?|u?mount2?|chroot|pivot_root|open_tree|move_mount|fs\w+|io_uring_setup)$/;
/** libcups provides the queue's PPD as a link, whose target is not part of the stack. */
const LINK_TO_PPD = /^"\/etc\/cups\/ppd\/\w+\.ppd", /;

const LINE =
  /^(?:(\d+)(?:<((?:[^>\\]|\\.)*)>)? +)?(?:(\w+)\((.*)|<\.\.\. \w+ resumed>.*|\+\+\+ .*|--- SIG.*|\?\?\?\(.*| <unfinished \.\.\.>.*|\) += .*|)$/;
const KILLED = /^\d+(?:<(?:[^>\\]|\\.)*>)? +\+\+\+ killed by (SIG\w+)/;
/** The kernel cuts a process's name to this length. */
const MAX_NAME_LENGTH = 15;
/** A path, perhaps after the folder that it starts from; or a descriptor alone. */
const ARGUMENT =
  /(?:(?:\d+|AT_FDCWD)<((?:[^>\\]|\\.)*)>(?:\(deleted\))?, )?"((?:[^"\\]|\\.)*)"(?!\.\.\.)|^\d+<((?:[^>\\]|\\.)*)>/g;
const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r', v: '\v', f: '\f' };
const MAX_PATHS = 50_000;
const MAX_FOLDERS = 200;
const MAX_TRACE_BYTES = 32 * 2 ** 20;

/** Every path that the programs of a container asked the kernel about, whether it was there or not. */
export class FileTrace {
  readonly accesses = new Map<string, Set<Access>>();
  /** The programs that crashed, whether or not their parents reported it. */
  readonly crashes: { program: string; signal: number }[] = [];
  /** Why the list may be incomplete. */
  incomplete?: string;
  private file?: string;
  private showsSetUp = true;
  /** Working folders are not tracked by process, so a relative path is resolved against all that were seen. */
  private readonly folders: Set<string>;

  constructor(startFolder: string) {
    this.folders = new Set([startFolder]);
  }

  /** Records where the tracer writes, and watches standard error for its own errors. */
  follow({ showsSetUp }: Tracer, file: string, stderr: Readable): void {
    this.file = file;
    this.showsSetUp = showsSetUp;
    let tail = '';
    stderr.on('data', (chunk: Buffer | string) => {
      const text = tail + String(chunk);
      this.incomplete ??= TRACER_ERROR.exec(text)?.[0];
      tail = text.slice(-24);
    });
  }

  /** Call this after the container has ended. */
  async read(): Promise<void> {
    const size = this.file && (await stat(this.file).catch(() => undefined))?.size;
    if (!size || size > MAX_TRACE_BYTES) this.incomplete ??= 'the trace is missing or too long';
    if (this.incomplete || !this.file) return;
    let stage: 'outside' | 'setting-up' | 'inside' = this.showsSetUp ? 'outside' : 'setting-up';
    const programs = new Map<string | undefined, string | undefined>();
    // What follows the last line end is a call that never returned.
    for (const line of (await readFile(this.file, 'latin1')).split('\n').slice(0, -1)) {
      const [known, process, name, call, rest = ''] = LINE.exec(line) ?? [];
      if (known === undefined) this.incomplete = line.startsWith('! ') ? line.slice(2) : `the tracer said: ${line}`;
      if (stage === 'outside' && call === 'pivot_root') stage = 'setting-up';
      if (stage === 'setting-up' && call === 'execve') stage = 'inside';
      if (stage === 'inside' && call) this.readCall(call, rest);
      if (call === 'execve') programs.set(process, /^"(?:[^"]*\/)?([^"]*)"/.exec(rest)?.[1]);
      const signal = KILLED.exec(line)?.[1] as NodeJS.Signals | undefined;
      if (signal) this.addCrash(programs.get(process) ?? forkedProgram(name, programs.values()), signal);
      if (this.incomplete) return;
    }
    if (stage !== 'inside') this.incomplete = 'the trace shows no program';
  }

  // Every thread of a process reports its death.
  private addCrash(program: string, name: NodeJS.Signals): void {
    const signal = constants.signals[name];
    if (!this.crashes.some((each) => each.program === program && each.signal === signal))
      this.crashes.push({ program, signal });
  }

  private readCall(call: string, text: string): void {
    if (call.startsWith('symlink') && LINK_TO_PPD.test(text)) return;
    if (UNTRACEABLE.test(call) && !call.startsWith('fstat')) this.incomplete = `a program called ${call}`;
    // Its only string is its result.
    if (call === 'getcwd') return;
    const access = ACCESS_OF.find(([calls]) => calls.test(call))?.[1] ?? 'content';
    for (const [, from, name = '', descriptor] of text.matchAll(ARGUMENT)) {
      // The descriptor's file was traced when it was opened.
      if (name === '' && access === 'status') return;
      const paths = this.pathsOf(this.decode(name), (from ?? descriptor) && this.decode(from ?? descriptor ?? ''));
      for (const path of paths) {
        this.accesses.set(path, (this.accesses.get(path) ?? new Set<Access>()).add(access));
        if (call.endsWith('chdir')) this.folders.add(path);
      }
      if (access !== 'content' || call.startsWith('open')) break;
    }
    if (this.accesses.size > MAX_PATHS || this.folders.size > MAX_FOLDERS) this.incomplete = 'it named too many paths';
  }

  private pathsOf(name: string, from: string | undefined): string[] {
    const folders = name.startsWith('/') ? [''] : from ? [from] : [...this.folders];
    // A pipe or a socket has a name that is no path.
    return folders
      .map((folder) => `${folder}/${name}`.replace(/\/(\.?\/)+/g, '/').replace(/(?<=.)\/\.?$/, ''))
      .filter((path) => path.startsWith('/'));
  }

  private decode(text: string): string {
    if (!text.includes('\\')) return text;
    const bytes = text.replace(/\\([0-7]{1,3}|.)/g, (_, code: string) =>
      /[0-7]/.test(code) ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
    );
    const path = Buffer.from(bytes, 'latin1').toString();
    if (path.includes('\ufffd')) this.incomplete = 'a path is not UTF-8';
    return path;
  }
}

/** A child that forked and ran no program has its parent's name. */
function forkedProgram(name: string | undefined, programs: Iterable<string | undefined>): string {
  if (!name) return 'a child process';
  return [...programs].findLast((program) => program?.slice(0, MAX_NAME_LENGTH) === name) ?? name;
}
