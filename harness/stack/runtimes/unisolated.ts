import { spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { isRoot } from '../../system/programs.js';
import { SetupError } from '../../system/setup-error.js';
import { lstatOrNothing } from '../file-tree.js';
import type { Stack } from '../stack.js';
import { statusOf } from './processes.js';
import { INPUTS, type ContainerPaths, type Runtime } from './runtime.js';
import { supervise } from './supervise.js';

const NOBODY = 65534;
const SESSION_FIELD = 6;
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
        fs.rmSync(path, { recursive: true, force: true });
        fs.mkdirSync(path);
      }
      // A cupsd that runs as root would not freeze the filters' clock.
      const user = isRoot() ? chownToNobody(folder) : {};
      const child = spawn(program, words, { env, cwd: temporary, detached: true, ...user });
      return supervise(child, () => {
        if (child.pid) killAllOf(child.pid, temporary);
        removeStaleClockFiles(user.uid ?? process.getuid?.());
      });
    },
  };
}

function paths(folder: string): ContainerPaths {
  const path = (name: string) => join(folder, name);
  return { inputs: path(INPUTS), temporary: path('tmp'), serverRoot: path('etc'), cupsd: path('cupsd') };
}

/** Where a copy cannot run, as on a disk mounted noexec, a link still works on a machine without AppArmor. */
function copyProgram(source: string, target: string): void {
  try {
    fs.copyFileSync(source, target, fs.constants.COPYFILE_FICLONE);
    fs.accessSync(target, fs.constants.X_OK);
  } catch {
    fs.rmSync(target, { force: true });
    fs.symlinkSync(source, target);
  }
}

function chownToNobody(folder: string): { uid?: number; gid?: number } {
  fs.chownSync(folder, NOBODY, NOBODY);
  for (const path of fs.readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    fs.lchownSync(join(folder, path), NOBODY, NOBODY);
  }
  return { uid: NOBODY, gid: NOBODY };
}

/** Filters get their own process groups but stay in the session. One that leaves it is found by its HOME. */
function killAllOf(session: number, temporary: string): void {
  const killed = new Set<string>();
  for (let count = -1; count < killed.size;) {
    count = killed.size;
    for (const id of fs.readdirSync('/proc').filter((name) => /^\d+$/.test(name) && !killed.has(name))) {
      try {
        const inSession = statusOf(id)(SESSION_FIELD) === session;
        if (!inSession && !fs.readFileSync(`/proc/${id}/environ`).includes(`\0HOME=${temporary}`)) continue;
        process.kill(Number(id), 'SIGKILL');
        killed.add(id);
      } catch {
        // It has ended, or it is another user's.
      }
    }
  }
}

// libfaketime leaves two files for each killed program, which break a later program with the same process id.
function removeStaleClockFiles(user: number | undefined): void {
  for (const name of lstatOrNothing('/dev/shm') ? fs.readdirSync('/dev/shm') : []) {
    const id = CLOCK_FILE.exec(name)?.[1];
    const path = join('/dev/shm', name);
    if (id && !lstatOrNothing(`/proc/${id}`) && lstatOrNothing(path)?.uid === user) fs.rmSync(path, { force: true });
  }
}
