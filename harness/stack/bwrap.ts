import { spawn, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { requireProgram } from '../system/programs.js';
import { IDENTITY } from './identity.js';
import { INPUTS, PINNED_PLACES, SCRATCH_BYTES, type Runtime } from './runtime.js';
import type { Stack } from './stack.js';
import { supervise } from './supervise.js';

export const ISOLATION = [
  ['--unshare-all', '--unshare-user', '--die-with-parent'],
  ['--uid', String(IDENTITY.id), '--gid', String(IDENTITY.id), '--hostname', IDENTITY.host],
].flat();

export function bwrapRuntime(stack: Stack): Runtime {
  const bwrap = requireProgram('bwrap', 'to isolate CUPS');
  const flags = sandboxFlags(bwrap, stack);
  return {
    name: 'bwrap',
    places: () => PINNED_PLACES,
    start(folder, command, environment) {
      const inputs = ['--ro-bind', join(folder, INPUTS), PINNED_PLACES.inputs];
      const variables = Object.entries(environment).flatMap(([name, value]) => ['--setenv', name, value]);
      // Detached, it has no terminal to misuse, and Ctrl-C reaches only the harness, which then unwinds in order.
      const child = spawn(bwrap, [...flags, ...inputs, ...variables, '--', ...command], { env: {}, detached: true });
      return supervise(child, () => killGroup(child.pid));
    },
  };
}

function sandboxFlags(bwrap: string, stack: Stack): string[] {
  const canLimit = spawnSync(bwrap, ['--help'], { encoding: 'utf8' }).stdout.includes('--size');
  const writable = [PINNED_PLACES.temporary, PINNED_PLACES.serverRoot, '/var/tmp', '/dev/shm'];
  return [
    ISOLATION,
    ...stack.files.mounts.map(({ source, target }) => ['--ro-bind', source, target]),
    ['--proc', '/proc', '--dev', '/dev'],
    ...writable.map((path) => [
      ...(canLimit ? ['--size', String(SCRATCH_BYTES)] : []),
      ...['--tmpfs', stack.files.resolve(path) ?? path],
    ]),
    ['--remount-ro', '/dev', '--chdir', PINNED_PLACES.temporary],
  ].flat();
}

// The group holds the container's init, whose end the kernel follows with that of all its processes.
function killGroup(leader: number | undefined): void {
  try {
    if (leader) process.kill(-leader, 'SIGKILL');
  } catch {
    // It has ended already.
  }
}
