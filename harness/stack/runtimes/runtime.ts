import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import type { RuntimeName } from '../../model/runtimes.js';
import type { FileTrace } from '../tracers/file-trace.js';

/** Folders as a container's programs see them. */
export interface ContainerPaths {
  /** Files from the harness; read-only. */
  inputs: string;
  /** Scratch space, empty at the start. */
  temporary: string;
  /** CUPS's ServerRoot; writable and empty at the start. */
  serverRoot: string;
  /**
   * The stack's cupsd, at a path that no AppArmor profile names. A profile attaches by path, also in a container, and
   * Debian's for /usr/sbin/cupsd allows neither the filters to start nor the backend to reach the printer's socket.
   */
  cupsd: string;
}

export interface Container {
  process: ChildProcessWithoutNullStreams;
  /** Resolves once the container has ended and its output is read, with the exit status as a shell reports it. */
  ended: Promise<number>;
  /** The limit that it was killed for exceeding, worded to follow "it" in a sentence. */
  excess?: string;
  /** Ends every process in it. */
  stop(): Promise<void>;
}

/** A way to run programs of one stack. `folder` is the container's own on this machine, with the inputs in `inputs/`. */
export interface Runtime {
  name: RuntimeName;
  paths(folder: string): ContainerPaths;
  start(folder: string, command: string[], environment: Record<string, string>, trace?: FileTrace): Container;
  /** Absent if the runtime cannot trace. Returns why tracing fails on this machine, if it does. */
  whyCannotTrace?(): string | undefined;
}

export const INPUTS = 'inputs';

/** Where an isolated container finds things, on every machine. */
export const PINNED_PATHS: ContainerPaths = {
  inputs: '/run/ppdproof',
  temporary: '/tmp',
  serverRoot: '/etc/cups',
  cupsd: '/run/ppdproof-bin/cupsd',
};

export const WRITABLE_PATHS = [PINNED_PATHS.temporary, PINNED_PATHS.serverRoot, '/var/tmp', '/dev/shm'];
