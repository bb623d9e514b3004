import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { byBytes } from '../system/byte-order.js';
import { hashOf } from '../system/content-hash.js';
import { hasCode, messageOf, SetupError } from '../system/setup-error.js';
import { FileTree, lstatOrNothing } from './file-tree.js';
import { visibleHostPaths } from './host-paths.js';
import { DROPPED_ETC, PINNED_ETC, PINNED_FILE_TIME } from './identity.js';

const HIDDEN_FOLDERS = /^(boot|dev|home|media|mnt|proc|root|run|sys|tmp)$/;
const MOUNT_POINTS = ['dev', 'proc', 'run/ppdproof', 'tmp', 'var/tmp', 'etc/cups', 'sys/fs/cgroup'];
/** A mount costs time in every case, a copy only once: so small files are copied. */
const MAX_COPY_BYTES = 1 << 20;
/** Python reads the mtime of a filter's folder, so a new mtime would invalidate that filter's cached results. */
const FILTER_FOLDER = /\/cups\/filter$/;

/**
 * Builds the container's view of a root file system in `workFolder`.
 *
 * Overlay mounts are not available everywhere. So each folder that an overlay changes is rebuilt, from copies of its
 * small files and mounts of the rest, and mounted over the original, which is never written to. `fewer-mounts.ts`
 * deals with folders for which that takes many mounts.
 */
export class Composer {
  readonly tree: FileTree;
  /** By path in the container: the overlay that provides the file or link. */
  readonly origins = new Map<string, string>();
  /** By path in the container: the folders that were rebuilt, with both their paths on this machine. */
  readonly rebuiltFolders = new Map<string, { original: string; rebuilt: string }>();
  private readonly keptTimes = new Map<string, fs.Stats>();

  constructor(
    root: string,
    private readonly workFolder: string,
  ) {
    const base = join(workFolder, 'root');
    fs.mkdirSync(base);
    this.tree = new FileTree(base);
    const paths = root === '/' ? visibleHostPaths() : fs.readdirSync(root).filter((name) => !HIDDEN_FOLDERS.test(name));
    for (const path of paths.map((name) => join('/', name))) {
      fs.mkdirSync(dirname(join(base, path)), { recursive: true });
      this.copyOrMount(join(root, path), path, join(base, path), /^\/etc(\/|$)/.test(path));
    }
    for (const path of MOUNT_POINTS) this.makeFolder(`/${path}`);
    const etc = this.makeFolder('/etc');
    for (const name of DROPPED_ETC) this.removeEntry(etc, name);
    for (const [name, text] of Object.entries(PINNED_ETC)) fs.writeFileSync(this.removeEntry(etc, name), text);
  }

  /** Whether a host path was created for this run, and so is not part of the root. */
  isComposed(path: string): boolean {
    return path.startsWith(`${this.workFolder}/`);
  }

  /** Applies an overlay whose files are in `folder`, and returns a hash of its contents. */
  overlay(overlay: string, folder = overlay): string {
    const parts: string[] = [];
    try {
      this.applyOverlay(overlay, folder, '/', parts);
    } catch (error) {
      throw new SetupError(
        `Cannot use the overlay ${overlay}: ${messageOf(error)}. Give a readable folder, tar file or .deb.`,
      );
    }
    if (parts.length === 0) {
      const step = folder === overlay ? `Fill it with: make install DESTDIR=${folder}` : 'Pack it again.';
      throw new SetupError(`The overlay ${overlay} holds no file. ${step}`);
    }
    for (const [rebuilt, { atime, mtime }] of this.keptTimes) fs.utimesSync(rebuilt, atime, mtime);
    return hashOf(...parts);
  }

  /** Replaces a file's content, keeping its mode, its times and its folder. `path` must contain no link. */
  replaceContent(path: string, content: Uint8Array): void {
    const original = this.tree.onHost(path);
    const { mode, atime, mtime } = fs.statSync(original);
    // A file that is a copy already needs no mount, which in /etc/cups would make it read-only.
    const copy = this.isComposed(original)
      ? original
      : join(fs.mkdtempSync(join(this.workFolder, 'file-')), basename(path));
    fs.rmSync(copy, { force: true });
    fs.writeFileSync(copy, content);
    fs.chmodSync(copy, mode);
    fs.utimesSync(copy, atime, mtime);
    if (copy !== original) this.tree.mount(copy, path);
  }

  /** Adds a second path to a file. It is a mount and not a link, so the kernel sees the new path. */
  alias(path: string, alias: string): void {
    const source = this.tree.locate(path);
    if (!source) throw new Error(`The stack has no ${path}.`);
    fs.writeFileSync(this.removeEntry(this.makeFolder(dirname(alias)), basename(alias)), '');
    this.tree.mount(source, alias);
    // Running the alias counts as using the overlay that provides the file.
    this.tree.resolve(path, (step) => {
      const overlay = this.origins.get(step);
      if (overlay) this.origins.set(alias, overlay);
    });
  }

  /** Adds a file, or replaces whatever has its name. */
  writeFile(path: string, content: Uint8Array): void {
    fs.writeFileSync(this.removeEntry(this.makeFolder(dirname(path)), basename(path)), content);
  }

  /** Adds a symbolic link, or replaces whatever has its name. */
  link(target: string, path: string): void {
    fs.symlinkSync(target, this.removeEntry(this.makeFolder(dirname(path)), basename(path)));
  }

  /** A new folder on this machine, which lasts as long as the stack. */
  temporaryFolder(): string {
    const folder = fs.mkdtempSync(join(this.workFolder, 'folder-'));
    fs.chmodSync(folder, 0o755);
    return folder;
  }

  private applyOverlay(overlay: string, source: string, target: string, parts: string[]): void {
    for (const name of fs.readdirSync(source).sort(byBytes)) {
      const [from, path] = [join(source, name), join(target, name)];
      const status = fs.lstatSync(from);
      if (target === '/' && HIDDEN_FOLDERS.test(name)) {
        throw new Error(`no container sees /${name}, so install under another prefix, such as /usr`);
      }
      if (!status.isDirectory()) this.origins.set(path, overlay);
      if (status.isDirectory()) {
        this.applyOverlay(overlay, from, this.makeFolder(path), parts);
      } else if (status.isSymbolicLink()) {
        const link = fs.readlinkSync(from);
        fs.symlinkSync(link, this.removeEntry(target, name));
        parts.push(path, 'link', link);
      } else if (status.isFile()) {
        // Always a copy, so that a concurrent build cannot change it during the run.
        const copy = this.removeEntry(target, name);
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
    fs.mkdirSync(this.removeEntry(parent, name));
    return join(parent, name);
  }

  /** Removes an entry of a folder, and returns the host path at which to write its replacement. */
  private removeEntry(folder: string, name: string): string {
    const path = join(this.writable(folder), name);
    this.tree.unmountBelow(join(folder, name));
    fs.rmSync(path, { recursive: true, force: true });
    return path;
  }

  private writable(folder: string): string {
    const original = this.tree.onHost(folder);
    if (this.isComposed(original)) return original;
    const rebuilt = this.temporaryFolder();
    for (const name of fs.readdirSync(original)) {
      this.copyOrMount(join(original, name), join(folder, name), join(rebuilt, name), false);
    }
    this.tree.mount(rebuilt, folder);
    this.rebuiltFolders.set(folder, { original, rebuilt });
    if (FILTER_FOLDER.test(folder)) this.keptTimes.set(rebuilt, fs.statSync(original));
    return rebuilt;
  }

  private copyOrMount(source: string, target: string, copy: string, deep: boolean): void {
    const status = lstatOrNothing(source);
    try {
      if (status?.isSymbolicLink()) {
        fs.symlinkSync(fs.readlinkSync(source), copy);
      } else if (status?.isFile() && status.size <= MAX_COPY_BYTES) {
        fs.copyFileSync(source, copy, fs.constants.COPYFILE_FICLONE);
        // Python and fontconfig validate their caches by file times.
        fs.utimesSync(copy, status.atimeMs / 1000, status.mtimeMs / 1000);
      } else if (status?.isDirectory() && deep) {
        fs.mkdirSync(copy, { recursive: true });
        for (const name of fs.readdirSync(source))
          this.copyOrMount(join(source, name), join(target, name), join(copy, name), true);
      } else if (status?.isDirectory() || status?.isFile()) {
        if (status.isFile()) fs.writeFileSync(copy, '');
        else fs.mkdirSync(copy, { recursive: true });
        if (!this.tree.isMounted(target)) this.tree.mount(source, target);
      }
    } catch (error) {
      // Filters run as this user, so they could not read it either.
      if (!hasCode(error, 'EACCES')) throw error;
    }
  }
}
