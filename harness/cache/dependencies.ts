import { normalize } from 'node:path';
import type { Access, FileTrace } from '../stack/file-trace.js';
import type { FileTree } from '../stack/file-tree.js';
import { interpreterOf } from '../stack/interpreter.js';
import { PINNED_PATHS, WRITABLE_PATHS } from '../stack/runtime.js';
import { byBytes } from '../system/byte-order.js';

/** One thing that a case learnt of the stack. */
export type Dependency = [access: Exclude<Access, 'program'>, path: string];

/** The kernel's links that lead back among the stack's files, under a name that hides which. */
const DETOUR =
  /^\/proc\/.*\/(root|cwd)(\/|$)|^\/(proc\/.*|dev)\/(fd\/\d+|stdin|stdout|stderr)\/|^\/(proc|dev)\/(.*\/)?\.\.(\/|$)/;

/** What of a trace concerns the stack, or in words why that cannot be told. */
export function dependenciesOf(trace: FileTrace, files: FileTree): Dependency[] | { doubt: string } {
  if (trace.doubt) return { doubt: trace.doubt };
  // These hold what the case brought along or made, and nothing of the stack.
  const own = ['/proc', '/dev', PINNED_PATHS.inputs, ...WRITABLE_PATHS];
  const isOwn = (path: string) => own.some((place) => path === place || path.startsWith(`${place}/`));
  const found = new Map<string, Dependency>();
  const programs = new Set<string>();
  const add = (...dependency: Dependency) => found.set(dependency.toReversed().join('\0'), dependency);

  for (const [named, accesses] of trace.accesses) {
    if (DETOUR.test(named)) return { doubt: `a program went by way of ${named}` };
    const path = isOwn(named) ? normalize(named) : named;
    if (isOwn(path)) {
      if (accesses.has('program')) return { doubt: `a program ran ${path}, which is not the stack's` };
      continue;
    }
    for (const access of accesses) {
      if (access === 'program') programs.add(path);
      else add(access, path);
    }
  }
  for (const path of programs) {
    add('content', path);
    const file = files.stat(path)?.isFile() && files.locate(path);
    const interpreter = file ? interpreterOf(file) : '';
    if (interpreter === '') continue;
    if (!interpreter?.startsWith('/') || isOwn(interpreter)) return { doubt: `it is not known what runs ${path}` };
    programs.add(interpreter);
  }
  return [...found].sort(([a], [b]) => byBytes(a, b)).map(([, dependency]) => dependency);
}
