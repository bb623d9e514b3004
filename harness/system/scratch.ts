import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { chmod, lstat, mkdir, mkdtemp, readdir, rm } from 'node:fs/promises';
import { connect, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { hasCode, messageOf, SetupError } from './setup-error.js';

const PREFIX = 'ppdproof-run-';
const OWNER = 'owner.sock';

/** One command's temporary folder. A listening socket in it shows later commands that it is still in use. */
export class Scratch {
  private count = 0;

  private constructor(
    readonly path: string,
    private readonly owner: Server,
    private readonly socket: SocketPath,
  ) {}

  static async open(): Promise<Scratch> {
    const base = resolve(tmpdir());
    try {
      await removeAbandoned(base);
      const path = await mkdtemp(join(base, PREFIX));
      // Without isolation, root runs cupsd as another user, who must be able to pass through.
      await chmod(path, 0o711);
      const socket = socketPath(path, OWNER);
      const owner = createServer((client) => client.destroy()).unref();
      await once(owner.listen(socket.path), 'listening');
      return new Scratch(path, owner, socket);
    } catch (error) {
      throw new SetupError(`Cannot make a folder in ${base}: ${messageOf(error)}. Set TMPDIR to one with free space.`);
    }
  }

  async folder(label: string): Promise<string> {
    const path = join(this.path, `${label}-${++this.count}`);
    await mkdir(path, { mode: 0o700 });
    return path;
  }

  async close(): Promise<void> {
    await removeFolder(this.path);
    this.owner.close();
    this.socket.release();
  }
}

export async function withScratch<T>(work: (scratch: Scratch) => Promise<T>): Promise<T> {
  const scratch = await Scratch.open();
  try {
    return await work(scratch);
  } finally {
    await scratch.close();
  }
}

export async function removeFolder(path: string): Promise<void> {
  await rm(path, { recursive: true, force: true, maxRetries: 3 });
}

export interface SocketPath {
  path: string;
  release(): void;
}

/** A name for a socket in `folder` that fits the kernel's 108 bytes, however long the folder's own name is. */
export function socketPath(folder: string, name: string): SocketPath {
  const descriptor = openSync(folder, 'r');
  return { path: `/proc/self/fd/${descriptor}/${name}`, release: () => closeSync(descriptor) };
}

async function removeAbandoned(base: string): Promise<void> {
  for (const name of await readdir(base).catch(() => [])) {
    const path = join(base, name);
    if (name.startsWith(PREFIX) && (await isAbandoned(path).catch(() => false))) {
      await removeFolder(path).catch(() => undefined);
    }
  }
}

async function isAbandoned(folder: string): Promise<boolean> {
  const status = await lstat(folder);
  if (!status.isDirectory() || status.uid !== process.getuid?.()) return false;
  const socket = socketPath(folder, OWNER);
  const probe = connect(socket.path);
  try {
    await once(probe, 'connect');
    return false;
  } catch (error) {
    // A folder that holds nothing but the socket may be one whose owner is about to listen.
    return hasCode(error, 'ECONNREFUSED') && ((await readdir(folder)).length > 1 || Date.now() - status.mtimeMs > 5000);
  } finally {
    probe.destroy();
    socket.release();
  }
}
