import { basename, dirname } from 'node:path';
import type { FileTree } from './file-tree.js';
import type { Access } from './tracers/file-trace.js';

export interface OverlayReport {
  used: number[];
  untraced?: string;
}

/** Keeps track of which overlays the cases have used, that is, read or run a file of. */
export class OverlayUse {
  readonly unused: Set<string>;
  /** Set when a case ran without a trace, so that an overlay's use may have been missed. */
  untraced?: string;
  /** Most cases read the same files, and resolving one takes a call for each folder. */
  private readonly noted = new Set<string>();

  constructor(
    private readonly overlays: readonly string[],
    /** The overlay that each path of the container comes from. */
    private readonly origins: ReadonlyMap<string, string>,
    private readonly files: FileTree,
  ) {
    this.unused = new Set(overlays);
  }

  noteAccesses(accesses: Iterable<readonly [Access, string]>): void {
    for (const [access, path] of accesses) if (access === 'content' || access === 'program') this.noteRead(path);
  }

  noteRead(path: string): void {
    if (this.unused.size === 0 || this.noted.has(path)) return;
    this.noted.add(path);
    // Each path component counts, since an overlay may provide only a link.
    this.files.resolve(path, (step) => this.unused.delete(this.origins.get(step) ?? ''));
  }

  /** Overlays are identified by index, since a worker has them under other paths. */
  report(): OverlayReport {
    const used = this.overlays.flatMap((each, index) => (this.unused.has(each) ? [] : [index]));
    return { used, untraced: this.untraced };
  }

  addReport({ used, untraced }: OverlayReport): void {
    for (const index of used) this.unused.delete(this.overlays[index] ?? '');
    this.untraced ??= untraced;
  }

  /** Overlay files that are named like the filter at `expected`, when no overlay provides that path. */
  misplaced(expected: string): { overlay: string; path: string }[] {
    let isProvided = false;
    const exists = this.files.resolve(expected, (step) => (isProvided ||= this.origins.has(step)));
    if (exists && isProvided) return [];
    // Next to a filter that exists, a file of the same name elsewhere may be a helper program or a manual.
    const mayBeMeant = (path: string) => !exists || /^(|filter)$/.test(basename(dirname(path)));
    return [...this.origins]
      .filter(([path]) => path !== expected && basename(path) === basename(expected) && mayBeMeant(path))
      .map(([path, overlay]) => ({ overlay, path }));
  }
}
