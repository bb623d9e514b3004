import type { Stats } from 'node:fs';
import { normalize } from 'node:path';
import { lstatOrNothing, type FileTree } from '../stack/file-tree.js';
import { interpreterOf } from '../stack/interpreter.js';
import { PINNED_PATHS, WRITABLE_PATHS } from '../stack/runtimes/runtime.js';
import type { Access, FileTrace } from '../stack/tracers/file-trace.js';
import { byBytes } from '../system/byte-order.js';

/** One access of a case to the stack's files. */
export type Dependency = [access: Exclude<Access, 'program'>, path: string];

/** Paths that reach the stack's files through the kernel's links, so that the trace does not show which file. */
const INDIRECT_PATH =
  /^\/proc\/.*\/(root|cwd)(\/|$)|^\/(proc\/.*|dev)\/(fd\/\d+|stdin|stdout|stderr)\/|^\/(proc|dev)\/(.*\/)?\.\.(\/|$)/;

/** Folders that hold the case's inputs and temporary files, and nothing of the stack. */
const OWN_PATH = new RegExp(`^(${['/proc', '/dev', PINNED_PATHS.inputs, ...WRITABLE_PATHS].join('|')})(/|$)`);
const isOwn = (path: string) => OWN_PATH.test(path);

/** The accesses of a trace that concern the stack, or the reason why they are not all known. */
export function dependenciesOf(trace: FileTrace, files: FileTree): Dependency[] | { incomplete: string } {
  if (trace.incomplete) return { incomplete: trace.incomplete };
  const found = new Map<string, Dependency>();
  const programs = new Set<string>();
  const add = (...dependency: Dependency) => found.set(`${dependency[1]}\0${dependency[0]}`, dependency);

  for (const [named, accesses] of trace.accesses) {
    if (INDIRECT_PATH.test(named)) return { incomplete: `a program went by way of ${named}` };
    const path = isOwn(named) ? normalize(named) : named;
    if (isOwn(path)) {
      if (accesses.has('program')) return { incomplete: `a program ran ${path}, which is not the stack's` };
      continue;
    }
    for (const access of accesses) {
      if (access === 'program') programs.add(path);
      else add(access, path);
    }
  }
  const folders = new Map<string, Stats>();
  for (const path of programs) {
    add('content', path);
    const resolved = files.resolve(path, undefined, folders);
    const file = resolved && files.onHost(resolved);
    const interpreter = file && lstatOrNothing(file)?.isFile() ? interpreterOf(file) : '';
    if (interpreter === '') continue;
    if (!interpreter?.startsWith('/') || isOwn(interpreter)) return { incomplete: `it is not known what runs ${path}` };
    programs.add(interpreter);
  }
  return [...found].sort((a, b) => byBytes(a[0], b[0])).map(([, dependency]) => dependency);
}
