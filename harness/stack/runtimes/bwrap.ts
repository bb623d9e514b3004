import { spawn, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { orUndefined } from '../../system/or-undefined.js';
import { requireProgram } from '../../system/programs.js';
import { IDENTITY } from '../identity.js';
import type { Stack } from '../stack.js';
import { chooseTracer, TRIAL_SCRIPT, type TracerChoice } from '../tracers/tracers.js';
import { copySmallFolders, layeredMounts, type LayeredMount } from './fewer-mounts.js';
import { CONTAINER_LIMITS, watchLimits } from './limits.js';
import { INPUTS, PINNED_PATHS, WRITABLE_PATHS, type Runtime } from './runtime.js';
import { supervise } from './supervise.js';

export const ISOLATION = [
  ['--unshare-all', '--unshare-user', '--die-with-parent'],
  ['--uid', String(IDENTITY.id), '--gid', String(IDENTITY.id), '--hostname', IDENTITY.host],
].flat();

const TRIAL_MS = 30_000;

export function bwrapRuntime(stack: Stack): Runtime {
  const bwrap = requireProgram('bwrap', 'to isolate CUPS');
  const scratchFolders = WRITABLE_PATHS.map((path) => stack.files.resolve(path) ?? path);
  const flags = sandboxFlags(bwrap, stack, scratchFolders);
  let choice: TracerChoice | undefined;
  const choose = () =>
    (choice ??= chooseTracer([bwrap, ...flags, '--', '/bin/sh', '-c', TRIAL_SCRIPT], stack.composer.temporaryFolder()));
  return {
    name: 'bwrap',
    paths: () => PINNED_PATHS,
    whyCannotTrace: () => choose().obstacle,
    start(folder, command, environment, trace) {
      const inputs = ['--ro-bind', join(folder, INPUTS), PINNED_PATHS.inputs];
      const variables = Object.entries(environment).flatMap(([name, value]) => ['--setenv', name, value]);
      const line = [bwrap, '--clearenv', ...flags, ...inputs, ...variables, '--', ...command];
      const traceFile = join(folder, 'trace');
      const tracer = trace && choose().tracer;
      const [program = bwrap, ...words] = tracer ? tracer.wrap(line, traceFile) : line;
      // Detached, so that it cannot use the terminal and Ctrl-C reaches only the harness, which then cleans up.
      const child = spawn(program, words, { env: {}, detached: true });
      if (tracer) trace.follow(tracer, traceFile, child.stderr);
      // The group includes the container's init. When that ends, the kernel kills the container's other processes.
      const kill = () => orUndefined(() => child.pid && process.kill(-child.pid, 'SIGKILL'));
      const container = supervise(child, kill);
      const onExcess = (what: string) => {
        container.excess ??= what;
        kill();
      };
      if (child.pid) child.once('exit', watchLimits(child.pid, scratchFolders, onExcess));
      return container;
    },
  };
}

function sandboxFlags(bwrap: string, stack: Stack, scratchFolders: string[]): string[] {
  const help = spawnSync(bwrap, ['--help'], { encoding: 'utf8' }).stdout;
  const canLimit = help.includes('--size');
  return [
    ISOLATION,
    mountFlags(chooseMounts(bwrap, stack, help.includes('--ro-overlay'))),
    ['--proc', '/proc', '--dev', '/dev'],
    ...scratchFolders.map((path) => [
      ...(canLimit ? ['--size', String(CONTAINER_LIMITS.scratchBytes)] : []),
      ...['--tmpfs', path],
    ]),
    // If root starts the container, a writable /proc would let it change kernel settings.
    ['--remount-ro', '/proc', '--remount-ro', '/dev', '--chdir', PINNED_PATHS.temporary],
  ].flat();
}

/** Overlay mounts also depend on the kernel and on the file systems, so they are tried first. */
function chooseMounts(bwrap: string, { composer, files }: Stack, hasOverlayFlag: boolean): LayeredMount[] {
  const layered = hasOverlayFlag ? layeredMounts(composer) : undefined;
  const trial = layered && [...ISOLATION, ...mountFlags(layered), '--', '/bin/sh', '-c', ':'];
  if (trial && spawnSync(bwrap, trial, { env: {}, stdio: 'ignore', timeout: TRIAL_MS }).status === 0) return layered;
  copySmallFolders(composer);
  return files.mounts;
}

function mountFlags(mounts: readonly LayeredMount[]): string[] {
  return mounts.flatMap(({ source, target, lower }) =>
    lower ? ['--overlay-src', lower, '--overlay-src', source, '--ro-overlay', target] : ['--ro-bind', source, target],
  );
}
