import { existsSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { byBytes } from '../../../system/byte-order.js';
import { hashOf } from '../../../system/content-hash.js';
import { cacheFolder } from '../../../system/folders.js';
import { SetupError } from '../../../system/setup-error.js';
import { shellLine } from '../../../system/text/shell-quote.js';
import { changedVersions, readPackages, type Packages } from '../../packages.js';
import { findStoredRoot, storedRoot, type StoredRoot, type StoreOptions } from '../root-store.js';
import { buildRecorded, buildRecordedOrTodays, buildTodays, type DebianBuild } from './debian-build.js';

const PREFIX = 'debian:';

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

/** What a suite's digests were recorded on. */
export interface RecordedStack {
  stack: string;
  packages: Packages;
  /** The digests folder. */
  folder: string;
  /**
   * What to do if the stack is built already, with other versions. `ignore` and `note` use it. `build` builds the
   * recorded versions beside it if it can, unless it was built with `fresh`. `require` builds them or fails.
   */
  ifDifferent: 'ignore' | 'note' | 'build' | 'require';
}

export interface DebianOptions extends StoreOptions {
  /** Debian packages to add to the standard ones. */
  packages?: string[];
  /** The control's packages. `packages` replaces them, and other kinds of stack go without them. */
  controlPackages?: string[];
  recorded?: RecordedStack;
}

export async function needsBootstrap(name: string, options: DebianOptions): Promise<boolean> {
  return !(await findStoredRoot(keyOf(buildOf(name, options))));
}

/** Each release and set of packages has one main build. Recorded versions that differ from it are built beside it. */
export async function debianRoot(name: string, options: DebianOptions): Promise<StoredRoot & { added: string[] }> {
  const build = buildOf(name, options);
  const key = keyOf(build);
  const recorded = options.recorded?.stack === name ? options.recorded : undefined;
  let builtNow = false;
  const buildMain = (root: string) => {
    builtNow = true;
    if (options.fresh || !recorded) return buildTodays(build, root, options);
    const buildVersions = recorded.ifDifferent === 'require' ? buildRecorded : buildRecordedOrTodays;
    return buildVersions(build, recorded.packages, root, options);
  };
  const main = await storedRoot(key, buildMain, options);
  if (options.fresh) await writeFile(freshMarker(key), '');
  const chosen = !recorded || builtNow || options.fresh ? main : await chooseBuild(main, build, recorded, options);
  if (recorded?.ifDifferent === 'require') await rm(freshMarker(key), { force: true });
  return { ...chosen, added: build.added };
}

async function chooseBuild(
  main: StoredRoot,
  build: DebianBuild,
  { stack, packages, folder, ifDifferent }: RecordedStack,
  options: StoreOptions,
): Promise<StoredRoot> {
  if (changedVersions(packages, await readPackages(main.root, build.added)).length === 0) return main;
  const key = `${keyOf(build)}-${hashOf(...Object.entries(packages).flat()).slice(0, 16)}`;
  const buildBeside = () => storedRoot(key, (root) => buildRecorded(build, packages, root, options), options);
  if (ifDifferent === 'require') return buildBeside();
  const isFresh = existsSync(freshMarker(keyOf(build)));
  const beside = isFresh ? undefined : await findStoredRoot(key);
  if (beside) return beside;
  if (ifDifferent === 'build' && !isFresh) {
    return buildBeside().catch((error: unknown) => {
      if (!(error instanceof SetupError)) throw error;
      options.onNote?.(`Keeping ${stack} as it is built, with other versions than the recorded ones. ${error.message}`);
      return main;
    });
  }
  if (ifDifferent !== 'ignore') {
    const flags = [...build.added.flatMap((each) => ['--package', each]), '--recorded', '--digests', folder];
    const command = shellLine(['ppdproof', 'stack', 'build', stack, ...flags]);
    options.onNote?.(
      `${stack} was built${isFresh ? ' with --fresh,' : ''} with other versions than the recorded ones. To get those: ${command}`,
    );
  }
  return main;
}

/** While this file exists, every suite gets the main build. */
function freshMarker(key: string): string {
  return cacheFolder('stacks', `${key}.fresh`);
}

function buildOf(name: string, { packages = [], controlPackages = [] }: DebianOptions): DebianBuild {
  const release = name.slice(PREFIX.length);
  if (!/^[a-z]{1,30}$/.test(release)) {
    throw new SetupError(`There is no stack ${name}. Give a release's name in lower case, as in debian:trixie.`);
  }
  const given = packages.length > 0 ? packages : controlPackages;
  const bad = given.find((each) => !/^[a-z0-9][a-z0-9+.-]+$/.test(each));
  if (bad !== undefined) {
    const step = /\/|\.deb$/.test(bad) ? 'Give a file to --overlay' : 'Give each name by itself, without a version';
    throw new SetupError(`${JSON.stringify(bad)} is not the name of a Debian package. ${step}.`);
  }
  const added = [...new Set(given)].filter((each) => !PACKAGES.includes(each)).sort(byBytes);
  return { release, standard: PACKAGES, added };
}

function keyOf({ release, standard, added }: DebianBuild): string {
  return `debian-${release}-${hashOf(...standard, ...added).slice(0, 8)}`;
}
