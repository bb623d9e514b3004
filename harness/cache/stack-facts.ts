import { readdirSync, readlinkSync, type Stats } from 'node:fs';
import { lstatOrNothing } from '../stack/file-tree.js';
import type { Stack } from '../stack/stack.js';
import { hashOf } from '../system/content-hash.js';
import { messageOf } from '../system/setup-error.js';
import type { Dependency } from './dependencies.js';
import type { FileHashes } from './file-hashes.js';

/** Files made when a stack is built. Their times differ between equal stacks, so only their content counts. */
const MADE_AT_BUILD = /^\/(etc|var)\/|\.pyc$|^\/usr\/share\/mime\/|\/gconv-modules\.cache$/;
/** The bits of a folder's mode that a reader can notice: who may enter or list it, and whether it is open to all. */
const FOLDER_BITS = 0o557;

interface Fact {
  text: string;
  /** The latest ctime of the file, and of each folder and link in its path. */
  changedMs: number;
}

/** What a program in a container can find out about the stack's files. */
export class StackFacts {
  private readonly known = new Map<string, Promise<Fact>>();

  constructor(
    private readonly stack: Stack,
    private readonly hashes: FileHashes,
  ) {}

  /** One hash for the state of all these paths. Each is read once in a run. */
  async stateOf(dependencies: readonly Dependency[]): Promise<string> {
    return hashOf(...(await this.facts(dependencies)).map(({ text }) => text));
  }

  /** One hash for the state of all these paths, or undefined if one has changed since `startMs`. */
  async stateIfUnchangedSince(dependencies: readonly Dependency[], startMs: number): Promise<string | undefined> {
    if (this.stack.id) return this.stateOf(dependencies);
    const folders = new Map<string, Stats>();
    const facts = await Promise.all(dependencies.map((each) => this.readFact(each, folders)));
    // Each folder was looked at only once, so it may have changed while the files in it were read.
    const now = [...folders.keys()].map((path) => lstatOrNothing(this.stack.files.onHost(path))?.ctimeMs ?? Infinity);
    const hasChanged = [...facts.map(({ changedMs }) => changedMs), ...now].some((ms) => ms > startMs);
    return hasChanged ? undefined : hashOf(...facts.map(({ text }) => text));
  }

  private facts(dependencies: readonly Dependency[]): Promise<Fact[]> {
    const folders = new Map<string, Stats>();
    return Promise.all(
      dependencies.map((dependency) => {
        const key = `${dependency[0]} ${dependency[1]}`;
        const fact = this.known.get(key) ?? this.readFact(dependency, folders);
        this.known.set(key, fact);
        return fact;
      }),
    );
  }

  private async readFact([access, path]: Dependency, folders: Map<string, Stats>): Promise<Fact> {
    const { files } = this.stack;
    const parts: (string | number)[] = [];
    let changedMs = 0;
    const onStep = (step: string, status: Stats) => {
      changedMs = Math.max(changedMs, status.ctimeMs);
      if (status.isSymbolicLink()) parts.push(step, 'links to', readlinkSync(files.onHost(step)));
      else if (!status.isDirectory()) parts.push(step, status.mode);
      else if ((status.mode & FOLDER_BITS) !== 0o555) parts.push(step, status.mode & FOLDER_BITS);
    };
    const resolved = files.resolve(path, onStep, folders);
    const status = resolved && lstatOrNothing(files.onHost(resolved));
    if (!status) parts.push('absent');
    else if (access !== 'presence') parts.push(...(await this.details(access, resolved, status)));
    return { text: JSON.stringify(parts), changedMs };
  }

  private async details(access: Dependency[0], path: string, status: Stats): Promise<(string | number)[]> {
    const file = this.stack.files.onHost(path);
    const time = Math.floor(status.mtimeMs / 1000);
    try {
      if (status.isDirectory()) {
        // Fontconfig trusts its cache, and looks at no font, while the folder has the time that it had. That of a
        // folder which an overlay changed is new in every run, so no cache can ever match it.
        const isNew = this.stack.composer.isComposed(file) && status.mtimeMs > performance.timeOrigin;
        if (access !== 'listing') return [isNew ? 'composed' : time];
        const entries = readdirSync(file, { withFileTypes: true, encoding: 'latin1' });
        return entries.map((each) => `${each.name}${each.isDirectory() ? '/' : each.isFile() ? '' : '@'}`).sort();
      }
      const content = access === 'content' && status.isFile() ? await this.hashes.of(file) : '';
      return [status.size, MADE_AT_BUILD.test(path) ? '' : time, content];
    } catch (error) {
      return [messageOf(error)];
    }
  }
}
