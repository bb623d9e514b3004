import { lstatSync, readdirSync, readFileSync, readlinkSync, type Stats } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { writeAtomically } from '../system/atomic-write.js';
import { hashOf, hashOfFile } from '../system/content-hash.js';
import { cacheFolder } from '../system/folders.js';
import { hasCode, messageOf, SetupError } from '../system/setup-error.js';
import type { Stack } from './stack.js';

/** What two builds of the same packages may differ in, and no output depends on. */
const LEFT_OUT = [
  { path: /^\/run\/ppdproof-bin$/, why: 'a second path to cupsd, which counts at its own' },
  { path: /^\/var\/(log|backups|spool|tmp)$/, why: 'records and leftovers of the build' },
  { path: /^\/(etc|var\/lib|var\/cache)\/(apt|dpkg|debconf|ucf)$/, why: 'mirrors, lists and order of installation' },
  { path: /^\/var\/cache\/(fontconfig|ldconfig|man)$/, why: 'made from files that count, with their times and inodes' },
  { path: /^\/usr\/(local\/)?share\/.*fonts\/(.*\/)?\.uuid$/, why: 'fontconfig 2.13 names its caches at random' },
  { path: /\/__pycache__$/, why: 'made from sources that count, with their times' },
  { path: /^\/etc\/ssl\/(certs|private)$/, why: 'each build makes a random key, and containers have no network' },
  { path: /^\/etc\/(passwd-|group-|sub[ug]id-?)$/, why: 'accounts, which containers have pinned' },
  { path: /^\/var\/lib\/(dbus|systemd)$/, why: 'machine ids and the state of services that no container starts' },
  { path: /^\/usr\/share\/(doc|info|man)$/, why: 'slim images are built without them' },
];

const known = new WeakMap<Stack, Promise<string>>();

/**
 * A hash of all that a container sees of the stack and its overlays: names, contents, links and executable bits.
 * Unlike `stack.id` it is the same for separate builds of the same software, whatever their location and owner.
 */
export function stackFingerprint(stack: Stack, signal?: AbortSignal): Promise<string> {
  const fingerprint = known.get(stack) ?? hashTree(stack, signal);
  known.set(stack, fingerprint);
  return fingerprint;
}

async function hashTree({ name: stackName, root, files }: Stack, signal?: AbortSignal): Promise<string> {
  const hashes = await StoredHashes.open(root);

  // Paths on this machine are bytes, since a name need not be UTF-8.
  async function describe(path: string, onHost: Buffer): Promise<string> {
    try {
      const status = lstatSync(onHost);
      if (status.isSymbolicLink()) return `link ${readlinkSync(onHost, 'latin1')}`;
      if (status.isDirectory()) return `folder ${await hashFolder(path, onHost)}`;
      if (!status.isFile()) return 'special';
      return `${status.mode & 0o111 ? 'program' : 'file'} ${await hashes.of(onHost, status)}`;
    } catch (error) {
      if (error instanceof SetupError || signal?.aborted) throw error;
      // Filters run as this user, so they could not read it either.
      if (hasCode(error, 'EACCES')) return 'closed';
      throw new SetupError(`Cannot read ${path} of the stack ${stackName}: ${messageOf(error)}. Try again.`);
    }
  }

  async function hashFolder(folder: string, onHost: Buffer): Promise<string> {
    await setImmediate();
    signal?.throwIfAborted();
    const entries: string[] = [];
    for (const name of readdirSync(onHost, 'buffer').sort(Buffer.compare)) {
      const path = join(folder, name.toString());
      if (LEFT_OUT.some((row) => row.path.test(path))) continue;
      const source = files.isMounted(path) ? [Buffer.from(files.onHost(path))] : [onHost, Buffer.from('/'), name];
      entries.push(name.toString('latin1'), await describe(path, Buffer.concat(source)));
    }
    return hashOf(entries.join('\0'));
  }

  const fingerprint = await hashFolder('/', Buffer.from(files.onHost('/')));
  await hashes.save();
  return fingerprint;
}

const MAX_SYNC_READ_BYTES = 1 << 20;
/** Where file times have one-second resolution, a younger file could change again and keep its times. */
const MIN_AGE_MS = 2000;
const ROW = /^(\S+) ([0-9a-f]{32})$/gm;

/**
 * Hashes of the files of a root folder, remembered in the cache folder so that each is read once. One is reused only
 * while the file's inode, size and times are the same: no program can write to a file and keep its ctime.
 */
class StoredHashes {
  private readonly used = new Map<string, string>();
  private changed = false;

  private constructor(
    private readonly path: string,
    private readonly stored: Map<string, string>,
  ) {}

  static async open(root: string): Promise<StoredHashes> {
    const path = cacheFolder('file-hashes', hashOf(root));
    const text = await readFile(path, 'latin1').catch(() => '');
    return new StoredHashes(path, new Map([...text.matchAll(ROW)].map(([, key = '', hash = '']) => [key, hash])));
  }

  async of(file: Buffer, { dev, ino, size, mtimeMs, ctimeMs }: Stats): Promise<string> {
    const key = [dev, ino, size, mtimeMs, ctimeMs].join(':');
    const isOldEnough = Date.now() - ctimeMs > MIN_AGE_MS;
    const stored = this.stored.get(key);
    const hash = stored ?? (size > MAX_SYNC_READ_BYTES ? await hashOfFile(file) : hashOf(readFileSync(file)));
    if (isOldEnough) this.used.set(key, hash);
    if (isOldEnough && !stored) this.changed = true;
    return hash;
  }

  /** A failure is ignored, because it only makes the next run slower. */
  async save(): Promise<void> {
    if (!this.changed) return;
    const text = [...this.used].map(([key, hash]) => `${key} ${hash}\n`).join('');
    await writeAtomically(this.path, text, { durable: false }).catch(() => undefined);
  }
}
