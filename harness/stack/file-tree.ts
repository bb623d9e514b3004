import { lstatSync, readdirSync, readFileSync, readlinkSync, statSync, type Dirent, type Stats } from 'node:fs';
import { dirname, join } from 'node:path';
import { byBytes } from '../system/byte-order.js';
import { orUndefined } from '../system/or-undefined.js';

export interface Mount {
  /** On this machine. */
  source: string;
  /** In the container. */
  target: string;
}

const MAX_LINKS = 40;

/** The files that a container sees, as a list of read-only mounts. Links resolve as they would inside it. */
export class FileTree {
  private readonly sources = new Map<string, string>();

  constructor(root: string) {
    this.sources.set('/', root);
  }

  /** Parents come before their children. */
  get mounts(): Mount[] {
    return [...this.sources]
      .map(([target, source]) => ({ source, target }))
      .sort((a, b) => byBytes(a.target, b.target));
  }

  mount(source: string, target: string): void {
    this.sources.set(target, source);
  }

  isMounted(target: string): boolean {
    return this.sources.has(target);
  }

  unmountBelow(path: string): void {
    for (const target of this.sources.keys()) {
      if (target === path || target.startsWith(`${path}/`)) this.sources.delete(target);
    }
  }

  /**
   * The real path, or undefined if there is no such file. `onStep` is called for each path component.
   * `folders` remembers the folders on the way, for a caller that resolves many paths at once.
   */
  resolve(
    path: string,
    onStep?: (path: string, status: Stats) => void,
    folders?: Map<string, Stats>,
  ): string | undefined {
    const pending = path.split('/').reverse();
    let resolved = '/';
    let links = 0;
    for (let part = pending.pop(); part !== undefined; part = pending.pop()) {
      const next = join(resolved, part);
      const status = folders?.get(next) ?? lstatOrNothing(this.onHost(next));
      if (!status) return undefined;
      if (status.isDirectory()) folders?.set(next, status);
      onStep?.(next, status);
      if (!status.isSymbolicLink()) {
        resolved = next;
        continue;
      }
      if (++links > MAX_LINKS) return undefined;
      const target = readlinkSync(this.onHost(next));
      if (target.startsWith('/')) resolved = '/';
      pending.push(...target.split('/').reverse());
    }
    return resolved;
  }

  /** The host path of the container's `path`. */
  locate(path: string): string | undefined {
    const resolved = this.resolve(path);
    return resolved && this.onHost(resolved);
  }

  stat(path: string): Stats | undefined {
    const located = this.locate(path);
    return located ? statSync(located) : undefined;
  }

  /** Undefined unless it is a regular file that can be read. */
  read(path: string): Buffer | undefined {
    return orUndefined(() => (this.stat(path)?.isFile() ? readFileSync(this.locate(path) ?? '') : undefined));
  }

  /** The paths in a folder, sorted; none if it is missing or unreadable. */
  list(folder: string): string[] {
    return this.entries(folder).map(({ name }) => join(folder, name));
  }

  private entries(folder: string): Dirent[] {
    const located = this.locate(folder);
    const entries = located ? orUndefined(() => readdirSync(located, { withFileTypes: true })) : undefined;
    return (entries ?? []).sort((a, b) => byBytes(a.name, b.name));
  }

  /** Every file below a folder. A folder that links lead to more than once is entered once. */
  walk(folder: string, seen = new Set<string>()): string[] {
    const resolved = this.resolve(folder);
    if (!resolved || seen.has(resolved)) return [];
    seen.add(resolved);
    return this.entries(folder).flatMap((entry) => {
      const path = join(folder, entry.name);
      const kind = entry.isSymbolicLink() ? this.stat(path) : entry;
      return kind?.isDirectory() ? this.walk(path, seen) : kind?.isFile() ? [path] : [];
    });
  }

  /** The place on this machine of a path whose folders are known not to be links. */
  onHost(path: string): string {
    for (let target = path; ; target = dirname(target)) {
      const source = this.sources.get(target);
      if (source) return target === path ? source : join(source, path.slice(target.length));
    }
  }
}

export function lstatOrNothing(path: string): Stats | undefined {
  return orUndefined(() => lstatSync(path, { throwIfNoEntry: false }));
}

/** The folders in which distributions keep shared libraries for this machine's processor. */
export function libraryFolders(files: FileTree): string[] {
  const native = { x64: 'x86_64', arm64: 'aarch64' }[process.arch as string] ?? '';
  const multiarch = files.list('/usr/lib').filter((path) => path.includes(`${native}-linux-`));
  return [...multiarch, '/usr/lib64', '/usr/lib', '/usr/local/lib'];
}
