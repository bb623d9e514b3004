import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { chmodSync, lstatSync, readdirSync, readlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hashOf } from '../../system/content-hash.js';
import type { Scratch } from '../../system/scratch.js';
import type { Mount } from '../file-tree.js';
import { IDENTITY, PINNED_FILE_TIME } from '../identity.js';
import type { Stack } from '../stack.js';
import type { Engine } from './engine.js';
import { copySmallFolders } from './fewer-mounts.js';
import { CONTAINER_LIMITS, memoryLimit } from './limits.js';
import { readProcess } from './processes.js';
import { INPUTS, PINNED_PATHS, WRITABLE_PATHS, type Runtime } from './runtime.js';
import { supervise } from './supervise.js';

/**
 * An engine's container outlives its client. So a shell runs next to the client and kills the container when
 * descriptor 3 closes, which also happens when the harness is killed.
 */
const GUARD = `engine=$1 name=$2; shift 2
exec 4<&0 </dev/null
"$@" <&4 3<&- 4<&- & client=$!
exec 4<&- >/dev/null 2>&1
{ read -r _ <&3; while kill -0 $client; do "$engine" kill "$name"; sleep 0.05; done; } & guard=$!
wait $client; status=$?
kill $guard
[ $status = 0 ] || "$engine" rm --force "$name" 3<&-
exit $status`;

/** The first process of a container gets no signal that it has no handler for, so the command must be the second. */
const INIT = ['/bin/sh', '-c', 'exec 9>&2 2>/dev/null; (exec "$@" 2>&9 9>&-); exit $?', 'init'];

const MAX_ULIMIT = 16_384;

/** The engines replace these files unless each is mounted explicitly. */
const ENGINE_FILES = ['/etc/hosts', '/etc/hostname', '/etc/resolv.conf'];

/** `--runtime podman` and `docker`: the stack's folders, mounted on an image that has only their mount points. */
export async function engineRuntime(stack: Stack, engine: Engine, scratch: Scratch): Promise<Runtime> {
  copySmallFolders(stack.composer);
  const { image, mounts } = await skeletonOf(stack, engine, scratch);
  const engineFiles = ENGINE_FILES.map((target) => ({ source: stack.files.onHost(target), target }));
  for (const { source } of mounts) if (stack.composer.isComposed(source)) makeWorldReadable(source);
  const flags = [...isolation(engine), ...[...mounts, ...engineFiles].map(bind), ...scratchSpace(stack, engine)];
  return {
    name: engine.name,
    paths: () => PINNED_PATHS,
    start(folder, command, environment) {
      const [name, source] = [`ppdproof-${randomUUID()}`, join(folder, INPUTS)];
      makeWorldReadable(source);
      const variables = Object.entries(environment).map((pair) => pair.join('='));
      const line = [
        [...engine.line, 'run', '--name', name, ...flags, bind({ source, target: PINNED_PATHS.inputs })],
        ['--entrypoint=/usr/bin/env', image, '-i', ...variables, ...INIT, ...command],
      ].flat();
      const child = spawn('/bin/sh', ['-c', GUARD, 'sh', engine.line[0], name, ...line], {
        detached: true,
        stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
      }) as ChildProcessWithoutNullStreams;
      return supervise(child, () => child.stdio[3]?.destroy());
    },
  };
}

function isolation({ name }: Engine): string[] {
  const { id, host } = IDENTITY;
  const memory = memoryLimit();
  return [
    ['--rm', '--interactive', '--pull=never', '--log-driver=none', '--stop-timeout=0', '--network=none', '--read-only'],
    ['--cap-drop=ALL', '--security-opt=no-new-privileges', `--user=${id}:${id}`, `--hostname=${host}`],
    [`--pids-limit=${CONTAINER_LIMITS.threads}`, `--memory=${memory}`, `--workdir=${PINNED_PATHS.temporary}`],
    // SELinux would keep the container from the stack, which must not be relabelled: it may be this machine's /usr.
    ['--security-opt=label=disable'],
    name === 'podman' ? ['--read-only-tmpfs=false', '--passwd=false', ownLimit('nproc', 'processes')] : [],
    ownLimit('nofile', 'open files'),
  ].flat();
}

/** podman's defaults exceed some machines' hard limits, and Docker's allows more open files than cupsd can handle. */
function ownLimit(flag: string, name: string): string {
  const [, hardLimit = Infinity] =
    new RegExp(`^Max ${name} +\\S+ +(\\d+)`, 'm').exec(readProcess('self', 'limits')) ?? [];
  const limit = Math.min(Number(hardLimit), MAX_ULIMIT);
  return `--ulimit=${flag}=${limit}:${limit}`;
}

function scratchSpace({ files }: Stack, { name }: Engine): string[] {
  // Unless told otherwise, podman would fill each with what the stack has there.
  const own = name === 'podman' ? 'U,notmpcopyup' : `uid=${IDENTITY.id},gid=${IDENTITY.id}`;
  const options = `rw,exec,size=${CONTAINER_LIMITS.scratchBytes},${own}`;
  return WRITABLE_PATHS.map((path) => `--tmpfs=${files.resolve(path) ?? path}:${options}`);
}

/** The flag's value is a row of CSV. */
function bind({ source, target }: Mount): string {
  const fields = ['type=bind', `source=${source}`, `target=${target}`, 'readonly'];
  return `--mount=${fields.map((field) => (/[",\n]/.test(field) ? `"${field.replaceAll('"', '""')}"` : field)).join()}`;
}

/** The container's user does not own these files. The parent folder's mode keeps other local users out. */
function makeWorldReadable(path: string): void {
  const status = lstatSync(path);
  if (status.isSymbolicLink()) return;
  chmodSync(path, status.mode | (status.isSocket() ? 0o666 : status.mode & 0o100 ? 0o555 : 0o444));
  if (status.isDirectory()) for (const name of readdirSync(path)) makeWorldReadable(join(path, name));
}

/** The engine fills these. */
const LEFT_EMPTY = ['dev', 'proc', 'run', 'tmp'];

/**
 * Docker cannot take a folder for a container's root. So the top of the stack, which is links and mount points, becomes
 * an image of a few kilobytes, and all below it is mounted.
 */
async function skeletonOf(
  { files }: Stack,
  engine: Engine,
  scratch: Scratch,
): Promise<{ image: string; mounts: Mount[] }> {
  const { TAR_END, tarHeader } = await import('../../system/archives/tar-format.js');
  const top = files.onHost('/');
  const mounts: Mount[] = [];
  const blocks = readdirSync(top)
    .sort()
    .map((path) => {
      const status = lstatSync(join(top, path));
      const linkpath = status.isSymbolicLink() ? readlinkSync(join(top, path)) : undefined;
      if (!linkpath && !LEFT_EMPTY.includes(path) && !files.isMounted(`/${path}`))
        mounts.push({ source: join(top, path), target: `/${path}` });
      const type = linkpath ? 'SymbolicLink' : status.isDirectory() ? 'Directory' : 'File';
      return tarHeader({ path, type, linkpath, mode: 0o755, size: 0, mtime: PINNED_FILE_TIME });
    });
  const image = `localhost/ppdproof-skeleton:${hashOf(...blocks)}`;
  const failure: [string, string] = [`${engine.name} does not work`, `Run: ppdproof doctor --runtime ${engine.name}`];
  if (!(await engine.call(['images', '--quiet', image], failure))) {
    const archive = join(await scratch.folder('skeleton'), 'skeleton.tar');
    writeFileSync(archive, Buffer.concat([...blocks, TAR_END]));
    await engine.call(['import', archive, image], failure);
  }
  return { image, mounts: [...mounts, ...files.mounts.filter(({ target }) => target !== '/')] };
}
