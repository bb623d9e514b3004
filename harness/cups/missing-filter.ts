import { basename } from 'node:path';
import type { FileTree } from '../stack/file-tree.js';
import { interpreterOf, shebangOf } from '../stack/interpreter.js';
import { orUndefined } from '../system/or-undefined.js';
import { blame } from './blame.js';
import type { JobLog, Stage } from './job-log.js';

/** cups-exec, which starts each filter, ends with 100 plus errno when it cannot. */
const EXEC_FOUND_NO_FILE = 102;
/** The status of the loader, a shell and `env` when they do not find a file. */
const NOT_FOUND = 127;
const MISSING = /File "(.+?)" not available: (.*)|"(.+?)" (is not a file|has insecure permissions.*)/;
// A failed dlopen is left out: drivers try optional plug-ins with it.
const NO_LIBRARY = /(?:error while loading shared libraries|^ImportError): (\S+): cannot open shared object file/;
const NO_VERSION = /(\S+): version `([^']+)' not found \(required by /;
/** The carriage return becomes part of the interpreter's name. */
const CR_IN_NAME = /^#![ \t]*(\S*\/env[ \t]+)?\S+\r$/;

/** Describes what kept a filter from starting: the filter itself, its interpreter or a shared library. */
export function missingPart(log: JobLog, files: FileTree | undefined): string | undefined {
  return missingProgram(log, files) ?? missingInterpreter(log, files) ?? missingLibrary(log);
}

/** The path at which CUPS looked for a filter, if the message is one that `missingPart` gave for it. */
export function missingFilterPath(message: string): string | undefined {
  return /the stack cannot run the filter .+?: (\/.+?): /.exec(message)?.[1];
}

export function hasCrlf(stage: Stage, files: FileTree | undefined): boolean {
  return readFilter(stage, files, shebangOf)?.endsWith('\r') ?? false;
}

function missingProgram(log: JobLog, files: FileTree | undefined): string | undefined {
  const unstarted = log.messages.find(({ level, text }) => level === 'E' && text.startsWith('Unable to start filter'));
  if (!unstarted || log.stages.some(({ role }) => role === 'backend')) return undefined;
  const name = /"(.*)"/.exec(unstarted.text)?.[1] ?? '';
  const found = [...log.messages.map(({ text }) => text), ...log.schedulerErrors].map((text) => MISSING.exec(text));
  const [, path, why, otherPath, otherWhy] = found.find((match) => match?.[0].includes(name)) ?? [];
  const detail = (path ?? otherPath) ? `: ${path ?? otherPath}: ${why ?? otherWhy}` : '';
  const elsewhere = files && path && !files.resolve(path) ? findElsewhere(basename(name), files) : undefined;
  const hint = elsewhere ? `; it is installed as ${elsewhere}, where CUPS does not look` : '';
  return `the stack cannot run the filter ${basename(name)}${detail}${hint}`;
}

/** Looks in the folders that other prefixes and other distributions use for filters. */
function findElsewhere(name: string, files: FileTree): string | undefined {
  const multiarch = files.list('/usr/lib').filter((path) => path.includes('-linux-'));
  const libraries = ['/usr/local', '/usr'].flatMap((prefix) =>
    ['lib', 'libexec', 'lib64'].map((each) => `${prefix}/${each}`),
  );
  return [...libraries, ...multiarch]
    .map((folder) => `${folder}/cups/filter/${name}`)
    .find((path) => files.stat(path)?.isFile());
}

function missingInterpreter(log: JobLog, files: FileTree | undefined): string | undefined {
  const lacks = ({ path }: Stage) => `the stack lacks the interpreter or loader of ${basename(path)}`;
  const crlf = log.filters.find(
    (stage) =>
      endedWith(stage, EXEC_FOUND_NO_FILE, NOT_FOUND) && CR_IN_NAME.test(readFilter(stage, files, shebangOf) ?? ''),
  );
  if (crlf)
    return `the script ${basename(crlf.path)} has CRLF line ends, so its #! line names no interpreter; convert them to LF`;
  const unrun = log.filters.find((stage) => endedWith(stage, EXEC_FOUND_NO_FILE));
  if (!unrun || !log.messages.some(({ text }) => text.startsWith('execv failed'))) return undefined;
  const interpreter = readFilter(unrun, files, interpreterOf);
  return interpreter ? `${lacks(unrun)}: ${interpreter}` : lacks(unrun);
}

function missingLibrary(log: JobLog): string | undefined {
  // The loader names a filter by argv[0], which is the queue's name.
  const stage = log.stages.find((each) => endedWith(each, NOT_FOUND)) ?? blame(log)?.stages[0];
  if (stage?.ending?.kind !== 'status') return undefined;
  for (const { text } of log.messages) {
    const library = NO_LIBRARY.exec(text)?.[1];
    if (library) return `${basename(stage.path)} needs the shared library ${library}, which the stack lacks`;
    const [, old, version] = NO_VERSION.exec(text) ?? [];
    if (old) return `${basename(stage.path)} needs ${version} of ${basename(old)}, which the stack lacks`;
  }
  return undefined;
}

function endedWith({ ending }: Stage, ...statuses: number[]): boolean {
  return ending?.kind === 'status' && statuses.includes(ending.status);
}

/** Undefined for a filter that is executable but not readable. The failure is then reported with less detail. */
function readFilter({ path }: Stage, files: FileTree | undefined, read: (file: string) => string | undefined) {
  return orUndefined(() => {
    const file = files?.stat(path)?.isFile() && files.locate(path);
    return file ? read(file) : undefined;
  });
}
