import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { byBytes } from '../system/byte-order.js';
import { hashOf } from '../system/content-hash.js';
import { hasCode, messageOf, SetupError } from '../system/setup-error.js';
import { FileTree, lstatOrNothing } from './file-tree.js';
import { visibleHostPaths } from './host-paths.js';
import { DROPPED_ETC, PINNED_ETC, PINNED_FILE_TIME } from './identity.js';

const NEVER_SHOWN = /^(boot|dev|home|media|mnt|proc|root|run|sys|tmp)$/;
const MOUNT_POINTS = ['dev', 'proc', 'run/ppdproof', 'tmp', 'var/tmp', 'etc/cups', 'sys/fs/cgroup'];
/** A mount costs time in every case, a copy only once: so small files are copied. */
const LARGEST_COPY = 1 << 20;
/** A filter in Python asks for its folder's time, and would be printed again whenever any other filter was rebuilt. */
const KEEPS_ITS_TIME = /\/cups\/filter$/;

/**
 * Builds the container's view of a root file system in `workFolder`.
 *
 * Overlay mounts are not to be had everywhere. So each folder that an overlay changes is rebuilt, from copies of its
 * small files and mounts of the rest, and mounted over the original, which is never written to.
 */
export class Composer {
  readonly tree: FileTree;
  /** The overlay that each of its files and links came from. */
  readonly origins = new Map<string, string>();
  private readonly keptTimes = new Map<string, fs.Stats>();

  constructor(
    root: string,
    private readonly workFolder: string,
  ) {
    const base = join(workFolder, 'root');
    fs.mkdirSync(base);
    this.tree = new FileTree(base);
    const paths = root === '/' ? visibleHostPaths() : fs.readdirSync(root).filter((name) => !NEVER_SHOWN.test(name));
    for (const path of paths.map((name) => join('/', name))) {
      fs.mkdirSync(dirname(join(base, path)), { recursive: true });
      this.adopt(join(root, path), path, join(base, path), /^\/etc(\/|$)/.test(path));
    }
    for (const path of MOUNT_POINTS) this.makeFolder(`/${path}`);
    const etc = this.makeFolder('/etc');
    for (const name of DROPPED_ETC) this.vacate(etc, name);
    for (const [name, text] of Object.entries(PINNED_ETC)) fs.writeFileSync(this.vacate(etc, name), text);
  }

  holds(path: string): boolean {
    return path.startsWith(`${this.workFolder}/`);
  }

  /** Lays a folder over the tree, and returns a hash of all that it brought. */
  overlay(folder: string): string {
    const parts: string[] = [];
    try {
      this.layOver(folder, folder, '/', parts);
    } catch (error) {
      throw new SetupError(`Cannot use the overlay ${folder}: ${messageOf(error)}. Give a readable folder.`);
    }
    if (parts.length === 0) {
      throw new SetupError(`The overlay ${folder} holds no file. Fill it with: make install DESTDIR=${folder}`);
    }
    for (const [rebuilt, { atime, mtime }] of this.keptTimes) fs.utimesSync(rebuilt, atime, mtime);
    return hashOf(...parts);
  }

  /** Shows other bytes in a file, whose path has no link in it. Its mode, its times and its folder stay as they are. */
  replaceContent(path: string, content: Uint8Array): void {
    const original = this.tree.onHost(path);
    const { mode, atime, mtime } = fs.statSync(original);
    // A file that is a copy already needs no mount, which in /etc/cups would make it read-only.
    const copy = this.holds(original) ? original : join(fs.mkdtempSync(join(this.workFolder, 'file-')), basename(path));
    fs.rmSync(copy, { force: true });
    fs.writeFileSync(copy, content);
    fs.chmodSync(copy, mode);
    fs.utimesSync(copy, atime, mtime);
    if (copy !== original) this.tree.mount(copy, path);
  }

  /** Shows a file at a second path too. It is a mount and not a link, so the kernel knows it by the new path. */
  alias(path: string, alias: string): void {
    const source = this.tree.locate(path);
    if (!source) throw new Error(`The stack has no ${path}.`);
    fs.writeFileSync(this.vacate(this.makeFolder(dirname(alias)), basename(alias)), '');
    this.tree.mount(source, alias);
    // Running the alias uses the overlay that brought the file.
    this.tree.resolve(path, (step) => {
      const overlay = this.origins.get(step);
      if (overlay) this.origins.set(alias, overlay);
    });
  }

  private layOver(overlay: string, source: string, target: string, parts: string[]): void {
    for (const name of fs.readdirSync(source).sort(byBytes)) {
      const [from, path] = [join(source, name), join(target, name)];
      const status = fs.lstatSync(from);
      if (target === '/' && NEVER_SHOWN.test(name)) {
        throw new Error(`no container sees /${name}, so install under another prefix, such as /usr`);
      }
      if (!status.isDirectory()) this.origins.set(path, overlay);
      if (status.isDirectory()) {
        this.layOver(overlay, from, this.makeFolder(path), parts);
      } else if (status.isSymbolicLink()) {
        const link = fs.readlinkSync(from);
        fs.symlinkSync(link, this.vacate(target, name));
        parts.push(path, 'link', link);
      } else if (status.isFile()) {
        // Always a copy, so that a build going on beside the run cannot change it.
        const copy = this.vacate(target, name);
        fs.copyFileSync(from, copy, fs.constants.COPYFILE_FICLONE);
        fs.utimesSync(copy, PINNED_FILE_TIME, PINNED_FILE_TIME);
        parts.push(path, String(status.mode), hashOf(fs.readFileSync(copy)));
      }
    }
  }

  /** Returns the folder's real path, which differs where the stack links /lib to /usr/lib. */
  private makeFolder(path: string): string {
    const existing = this.tree.resolve(path);
    if (existing && this.tree.stat(existing)?.isDirectory()) return existing;
    const [parent, name] = [this.makeFolder(dirname(path)), path.slice(path.lastIndexOf('/') + 1)];
    fs.mkdirSync(this.vacate(parent, name));
    return join(parent, name);
  }

  /** Frees a name in a folder of the tree, and returns where to write what takes its place. */
  private vacate(folder: string, name: string): string {
    const path = join(this.writable(folder), name);
    this.tree.unmountBelow(join(folder, name));
    fs.rmSync(path, { recursive: true, force: true });
    return path;
  }

  private writable(folder: string): string {
    const original = this.tree.onHost(folder);
    if (this.holds(original)) return original;
    const rebuilt = fs.mkdtempSync(join(this.workFolder, 'folder-'));
    fs.chmodSync(rebuilt, 0o755);
    for (const name of fs.readdirSync(original)) {
      this.adopt(join(original, name), join(folder, name), join(rebuilt, name), false);
    }
    this.tree.mount(rebuilt, folder);
    if (KEEPS_ITS_TIME.test(folder)) this.keptTimes.set(rebuilt, fs.statSync(original));
    return rebuilt;
  }

  private adopt(source: string, target: string, copy: string, deep: boolean): void {
    const status = lstatOrNothing(source);
    try {
      if (status?.isSymbolicLink()) {
        fs.symlinkSync(fs.readlinkSync(source), copy);
      } else if (status?.isFile() && status.size <= LARGEST_COPY) {
        copyWithTimes(source, copy, status);
      } else if (status?.isDirectory() && deep) {
        fs.mkdirSync(copy, { recursive: true });
        for (const name of fs.readdirSync(source))
          this.adopt(join(source, name), join(target, name), join(copy, name), true);
      } else if (status?.isDirectory() || status?.isFile()) {
        if (status.isFile()) fs.writeFileSync(copy, '');
        else fs.mkdirSync(copy, { recursive: true });
        if (!this.tree.isMounted(target)) this.tree.mount(source, target);
      }
    } catch (error) {
      // What this user cannot read, no filter could read either.
      if (!hasCode(error, 'EACCES')) throw error;
    }
  }
}

// Python and fontconfig hold their caches against the times of files.
function copyWithTimes(source: string, copy: string, status: fs.Stats): void {
  fs.copyFileSync(source, copy, fs.constants.COPYFILE_FICLONE);
  fs.utimesSync(copy, status.atimeMs / 1000, status.mtimeMs / 1000);
}
