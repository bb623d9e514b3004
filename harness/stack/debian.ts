import { readdir, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { hashOf } from '../system/content-hash.js';
import { requireProgram } from '../system/programs.js';
import { SetupError } from '../system/setup-error.js';
import { PINNED_FILE_TIME } from './identity.js';
import { findStoredRoot, storedRoot, type StoredRoot, type StoreOptions } from './root-store.js';
import { UNPACK_ROOT } from './tar-root.js';

const PREFIX = 'debian:';
const DEBIAN_RELEASES = ['bookworm', 'trixie'];

/** Keep in step with the Containerfile. */
export const PACKAGES = [
  'cups',
  'cups-client',
  'cups-filters',
  'cups-ppdc',
  'fontconfig',
  'foomatic-db-compressed-ppds',
  'ghostscript',
  'libfaketime',
  'openprinting-ppds',
  'poppler-utils',
  'printer-driver-all-enforce',
  'printer-driver-hpijs',
  'printer-driver-oki',
];

export async function needsBootstrap(name: string): Promise<boolean> {
  return !(await findStoredRoot(keyOf(name.slice(PREFIX.length))));
}

export function debianRoot(name: string, options: StoreOptions): Promise<StoredRoot> {
  const release = name.slice(PREFIX.length);
  return storedRoot(keyOf(release), (root) => bootstrap(release, root, options), options);
}

function keyOf(release: string): string {
  if (!DEBIAN_RELEASES.includes(release)) {
    const known = DEBIAN_RELEASES.map((name) => `debian:${name}`).join(' or ');
    throw new SetupError(`There is no stack debian:${release}. Use ${known}, or give a root folder or tar file.`);
  }
  return `debian-${release}-${hashOf(...PACKAGES).slice(0, 8)}`;
}

// It goes through tar so that the files belong to this user, who can then read and delete them all.
async function bootstrap(release: string, root: string, { signal, onNote }: StoreOptions): Promise<void> {
  const mmdebstrap = requireProgram('mmdebstrap', `to build debian:${release}`);
  onNote?.(`Building debian:${release} with mmdebstrap into ${root} (a minute or two).`);
  const { execa } = await import('execa');
  const { PATH, http_proxy, https_proxy, no_proxy, PPDPROOF_DEBIAN_MIRROR: mirror } = process.env;
  const flags = ['--variant=apt', '--format=tar', `--include=${PACKAGES.join(',')}`];
  const build = execa(mmdebstrap, [...flags, release, '-', ...(mirror ? [mirror] : [])], {
    cwd: '/',
    env: { PATH, http_proxy, https_proxy, no_proxy, LC_ALL: 'C.UTF-8' },
    extendEnv: false,
    buffer: { stdout: false },
    stdin: 'ignore',
    cancelSignal: signal,
    forceKillAfterDelay: false,
    reject: false,
  });
  const unpack = execa('tar', [...UNPACK_ROOT, root], { input: build.stdout, reject: false });
  const results = await Promise.all([build, unpack]);
  signal?.throwIfAborted();
  if (results.some((result) => result.failed)) {
    const lastLines = results.flatMap((result) => (result.failed ? result.stderr.split('\n').slice(-8) : []));
    throw new SetupError(`Cannot build debian:${release}:\n${lastLines.join('\n')}\nRun: ppdproof doctor`);
  }
  await pinFolderTimes(root);
  // The folders now have other times than fontconfig's cache expects, so each Ghostscript would read every font.
  // Without bwrap this fails, and the stack is only slower.
  await execa('bwrap', ['--unshare-all', '--bind', root, '/', '--dev', '/dev', '/usr/bin/fc-cache', '--system-only'], {
    env: { PATH },
    extendEnv: false,
    reject: false,
  });
  await pinFolderTimes(root);
}

/** Programs read folder times, so without this a rebuilt stack would invalidate cached results. */
async function pinFolderTimes(root: string): Promise<void> {
  for (const entry of await readdir(root, { withFileTypes: true })) {
    if (entry.isDirectory()) await pinFolderTimes(join(root, entry.name));
  }
  await utimes(root, PINNED_FILE_TIME, PINNED_FILE_TIME);
}
