import { readFileSync } from 'node:fs';
import { orUndefined } from '../../system/or-undefined.js';

/** A file of a process in /proc; empty if the process has ended. */
export function readProcess(id: string, name: string, proc = '/proc'): string {
  return orUndefined(() => readFileSync(`${proc}/${id}/${name}`, 'utf8')) ?? '';
}

/** The numbers of its `stat`, by the field numbers of proc(5). */
export function statusOf(id: string, proc?: string): (field: number) => number {
  const status = readProcess(id, 'stat', proc);
  const fields = status.slice(status.lastIndexOf(')') + 2).split(' ');
  return (field) => Number(fields[field - 3] ?? 0);
}

export function childrenOf(id: string): string[] {
  return readProcess(id, `task/${id}/children`).match(/\d+/g) ?? [];
}

/** The process's id inside its container. */
export function innermostId(id: string): number {
  return Number(/^NSpid:.*\s(\d+)$/m.exec(readProcess(id, 'status'))?.[1]);
}

/** Searches `id` and its descendants. The default depth covers the tracer, bubblewrap, its init and the command. */
export function findInContainer(id: string, fits: (id: string) => boolean, depth = 4): string | undefined {
  if (fits(id)) return id;
  for (const child of depth > 0 ? childrenOf(id) : []) {
    const found = findInContainer(child, fits, depth - 1);
    if (found) return found;
  }
  return undefined;
}
