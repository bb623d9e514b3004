import { spawn } from 'node:child_process';
import {
  accessSync,
  chownSync,
  constants,
  copyFileSync,
  lchownSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { isRoot } from '../system/programs.js';
import { SetupError } from '../system/setup-error.js';
import { lstatOrNothing } from './file-tree.js';
import { INPUTS, type ContainerPaths, type Runtime } from './runtime.js';
import type { Stack } from './stack.js';
import { supervise } from './supervise.js';

const NOBODY = 65534;
const CLOCK_FILE = /^(?:sem\.)?faketime_(?:sem|shm)_(\d+)$/;

/** `--runtime none`: this machine's CUPS with private folders, for a job that is in a container already. */
export function unisolatedRuntime(stack: Stack): Runtime {
  if (stack.root !== '/') {
    throw new SetupError(`--runtime none cannot enter the stack ${stack.name}. Add --stack host, or use bwrap.`);
  }
  if (stack.overlays.length > 0) {
    throw new SetupError('--runtime none cannot lay an overlay over this machine. Install its files, or use bwrap.');
  }
  return {
    name: 'none',
    paths,
    start(folder, [program = '', ...words], env) {
      const { temporary, serverRoot, cupsd } = paths(folder);
      if (!lstatOrNothing(cupsd)) copyProgram(stack.programs.cupsd, cupsd);
      for (const path of [temporary, serverRoot]) {
        rmSync(path, { recursive: true, force: true });
        mkdirSync(path);
      }
      // A cupsd that runs as root would not freeze the filters' clock.
      const user = isRoot() ? handOver(folder) : {};
      const child = spawn(program, words, { env, cwd: temporary, detached: true, ...user });
      return supervise(child, () => {
        if (child.pid) killAllOf(child.pid, temporary);
        removeStaleClockFiles(user.uid ?? process.getuid?.());
      });
    },
  };
}

function paths(folder: string): ContainerPaths {
  return {
    inputs: join(folder, INPUTS),
    temporary: join(folder, 'tmp'),
    serverRoot: join(folder, 'etc'),
    cupsd: join(folder, 'cupsd'),
  };
}

/** Where a copy cannot run, as on a disk mounted noexec, a link still works on a machine without AppArmor. */
function copyProgram(source: string, target: string): void {
  try {
    copyFileSync(source, target, constants.COPYFILE_FICLONE);
    accessSync(target, constants.X_OK);
  } catch {
    rmSync(target, { force: true });
    symlinkSync(source, target);
  }
}

function handOver(folder: string): { uid?: number; gid?: number } {
  chownSync(folder, NOBODY, NOBODY);
  for (const path of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    lchownSync(join(folder, path), NOBODY, NOBODY);
  }
  return { uid: NOBODY, gid: NOBODY };
}

/** Filters get process groups of their own but stay in the session; one that leaves it still has our folder in its environment. */
function killAllOf(session: number, temporary: string): void {
  const killed = new Set<string>();
  for (let count = -1; count < killed.size;) {
    count = killed.size;
    for (const id of readdirSync('/proc').filter((name) => /^\d+$/.test(name) && !killed.has(name))) {
      try {
        const status = readFileSync(`/proc/${id}/stat`, 'latin1');
        const inSession = Number(status.slice(status.lastIndexOf(')') + 2).split(' ')[3]) === session;
        if (!inSession && !readFileSync(`/proc/${id}/environ`).includes(`\0HOME=${temporary}`)) continue;
        process.kill(Number(id), 'SIGKILL');
        killed.add(id);
      } catch {
        // It has ended, or it is another user's.
      }
    }
  }
}

// libfaketime leaves two files for each program that is killed, and a later program with that process id trips on them.
function removeStaleClockFiles(user: number | undefined): void {
  for (const name of lstatOrNothing('/dev/shm') ? readdirSync('/dev/shm') : []) {
    const id = CLOCK_FILE.exec(name)?.[1];
    const path = join('/dev/shm', name);
    if (id && !lstatOrNothing(`/proc/${id}`) && lstatOrNothing(path)?.uid === user) rmSync(path, { force: true });
  }
}
