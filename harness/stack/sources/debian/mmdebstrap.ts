import { readdir, rm, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { requireProgram } from '../../../system/programs.js';
import { withScratch } from '../../../system/scratch.js';
import { SetupError } from '../../../system/setup-error.js';
import { shellLine } from '../../../system/text/shell-quote.js';
import { PINNED_FILE_TIME } from '../../identity.js';
import type { StoreOptions } from '../root-store.js';
import { UNPACK_ROOT } from '../unpacked-roots.js';
import { aptEnvironment } from './apt-download.js';

const PREFERENCES = '/etc/apt/preferences.d/ppdproof';

export interface Recipe {
  release: string;
  packages: string[];
  /** mmdebstrap's MIRROR arguments; none for its default sources. */
  mirrors: string[];
  /** Paragraphs of apt preferences. */
  pins: string[];
}

export function bootstrap(recipe: Recipe, root: string, { signal, onNote }: StoreOptions): Promise<void> {
  onNote?.(`Building debian:${recipe.release} with mmdebstrap into ${root} (a minute or two).`);
  return withScratch(async (scratch) => {
    const file = join(await scratch.folder('apt'), 'preferences');
    await writeFile(file, recipe.pins.join('\n'));
    const hooks = recipe.pins.length > 0 ? [`--setup-hook=${shellLine(['upload', file, PREFERENCES])}`] : [];
    await install(recipe, hooks, root, signal);
  });
}

// It goes through tar so that the files belong to this user, who can then read and delete them all.
async function install(recipe: Recipe, hooks: string[], root: string, signal?: AbortSignal): Promise<void> {
  const { release, packages, mirrors } = recipe;
  const mmdebstrap = requireProgram('mmdebstrap', `to build debian:${release}`);
  const { execa } = await import('execa');
  const flags = ['--variant=apt', '--format=tar', `--include=${packages.join(',')}`, ...hooks];
  const build = execa(mmdebstrap, [...flags, release, '-', ...mirrors], {
    cwd: '/',
    env: aptEnvironment(),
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
  await rm(join(root, PREFERENCES), { force: true });
  await pinFolderTimes(root);
  // The folders now have other times than fontconfig's cache expects, so each Ghostscript would read every font.
  // Without bwrap this fails, and the stack is only slower.
  await execa('bwrap', ['--unshare-all', '--bind', root, '/', '--dev', '/dev', '/usr/bin/fc-cache', '--system-only'], {
    env: { PATH: process.env.PATH },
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
