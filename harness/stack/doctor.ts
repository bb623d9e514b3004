import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { cacheFolder } from '../system/folders.js';
import { findProgram, installCommandFor, isRoot } from '../system/programs.js';
import { withScratch } from '../system/scratch.js';
import { messageOf } from '../system/setup-error.js';
import { ISOLATION } from './runtimes/bwrap.js';
import { isEngineName, openEngine, type EngineName } from './runtimes/engine.js';
import { Sandbox, withDefaults, type SandboxOptions } from './sandbox.js';
import { KEYRINGS } from './sources/debian/debian-build.js';
import { namedSource } from './sources/sources.js';

export interface Diagnosis {
  ok: boolean;
  text: string;
  /** The command that fixes it. */
  fix?: string;
}

type TestJob = (sandbox: Sandbox) => Promise<Diagnosis>;

/** Sysctls that can deny user namespaces to ordinary users: `off` denies them and `on` allows them. */
const NAMESPACE_SWITCHES = [
  {
    name: 'kernel.apparmor_restrict_unprivileged_userns',
    off: '1',
    on: '0',
    why: 'AppArmor restricts user namespaces',
  },
  { name: 'kernel.unprivileged_userns_clone', off: '0', on: '1', why: 'user namespaces are switched off' },
  { name: 'user.max_user_namespaces', off: '0', on: '15000', why: 'user namespaces are switched off' },
];

/** Checks what a run with these options needs on this machine. Never builds a Debian stack. */
export async function diagnoseMachine(options: SandboxOptions, testJob: TestJob): Promise<Diagnosis[]> {
  const { runtime, stack } = withDefaults(options);
  const found = [program('xz'), program('tar'), program('flock'), writableCache()];
  if (runtime === 'bwrap') found.push(findProgram('bwrap') ? namespaces() : program('bwrap'));
  if (isEngineName(runtime)) found.push(findProgram(runtime) ? await engineWorks(runtime) : program(runtime));
  if (await namedSource(stack)?.needsBootstrap?.(stack, options)) {
    const flags = (options.packages ?? []).map((name) => ` --package ${name}`).join('');
    const text = `${stack} will be built on first use, or by: ppdproof stack build ${stack}${flags}; no test job was printed, and Debian's archive was not asked`;
    return [...found, ...bootstrapRequirements(), { ok: true, text }];
  }
  return found.every(({ ok }) => ok) ? [...found, ...(await stackWorks(options, testJob))] : found;
}

export function namespaceObstacle(read = readSetting): Omit<Diagnosis, 'ok'> {
  const obstacle = NAMESPACE_SWITCHES.find(({ name, off }) => read(`/proc/sys/${name.replace('.', '/')}`) === off);
  if (obstacle) return { text: obstacle.why, fix: `sudo sysctl -w ${obstacle.name}=${obstacle.on}` };
  return {
    text: 'user namespaces are refused, as they are in most containers',
    fix: 'use --runtime docker --stack image:NAME; in a container, --runtime none --stack host',
  };
}

function program(name: string): Diagnosis {
  const path = findProgram(name);
  return path
    ? { ok: true, text: `${name} is ${path}` }
    : { ok: false, text: `${name} is missing`, fix: installCommandFor(name) };
}

function writableCache(): Diagnosis {
  try {
    mkdirSync(cacheFolder(), { recursive: true });
    accessSync(cacheFolder(), constants.W_OK);
    return { ok: true, text: `the cache folder is ${cacheFolder()}` };
  } catch (error) {
    const text = `the cache folder is not writable: ${messageOf(error)}`;
    return { ok: false, text, fix: 'export PPDPROOF_CACHE_DIR=<a folder of yours>' };
  }
}

function namespaces(): Diagnosis {
  const words = [...ISOLATION, '--ro-bind', '/', '/', '--proc', '/proc', '/bin/sh', '-c', ':'];
  const trial = spawnSync('bwrap', words, { encoding: 'utf8' });
  if (trial.status === 0) return { ok: true, text: 'bwrap can make a container' };
  const { text, fix } = namespaceObstacle();
  return { ok: false, text: `bwrap cannot make a container: ${text} (${trial.stderr.trim()})`, fix };
}

async function engineWorks(name: EngineName): Promise<Diagnosis> {
  const fix = name === 'docker' ? 'start Docker, and join the group docker' : 'give this user subordinate ids';
  return openEngine(name)
    .call(['info'], [`${name} does not answer`, ''])
    .then(
      () => ({ ok: true, text: `${name} answers` }),
      (error: unknown) => ({ ok: false, text: messageOf(error).trim(), fix }),
    );
}

function bootstrapRequirements(): Diagnosis[] {
  const hasKeys = KEYRINGS.some((path) => existsSync(path));
  const keys = hasKeys
    ? []
    : [{ ok: false, text: "Debian's archive keys are missing", fix: installCommandFor('debian-archive-keyring') }];
  if (isRoot()) return [program('mmdebstrap'), ...keys];
  const { username, uid } = userInfo();
  const isListed = (path: string) =>
    readSetting(path)
      .split('\n')
      .some((row) => [username, String(uid)].includes(row.split(':')[0] ?? ''));
  const fix = `sudo usermod --add-subuids 1000000-1065535 --add-subgids 1000000-1065535 ${username}`;
  const ids = ['/etc/subuid', '/etc/subgid'].every(isListed)
    ? { ok: true, text: `${username} has subordinate ids` }
    : { ok: false, text: `${username} has no subordinate ids, which mmdebstrap needs`, fix };
  return [program('mmdebstrap'), ...keys, program('newuidmap'), ids];
}

async function stackWorks(options: SandboxOptions, testJob: TestJob): Promise<Diagnosis[]> {
  try {
    return await withScratch(async (scratch) => {
      const sandbox = await Sandbox.open(scratch, options);
      const { name, root, faketime } = sandbox.stack;
      const fix = root === '/' ? installCommandFor('libfaketime') : 'add the package libfaketime to the stack';
      return [
        await testJob(sandbox),
        faketime
          ? { ok: true, text: `${name} has libfaketime` }
          : { ok: false, text: `${name} has no libfaketime, so its clock cannot be frozen`, fix },
        cacheWorks(sandbox),
      ];
    });
  } catch (error) {
    return [{ ok: false, text: messageOf(error) }];
  }
}

/** Always ok, because a run without the cache is only slower. */
function cacheWorks({ runtime }: Sandbox): Diagnosis {
  const obstacle = runtime.whyCannotTrace ? runtime.whyCannotTrace() : 'only bwrap can show what a case reads';
  const text = obstacle ? `every case will be printed, with no cache: ${obstacle}` : 'results can be cached';
  return { ok: true, text };
}

function readSetting(path: string): string {
  return existsSync(path) ? readFileSync(path, 'utf8').trim() : '';
}
