import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { requireProgram } from '../../../system/programs.js';
import { removeFolder } from '../../../system/scratch.js';
import { SetupError } from '../../../system/setup-error.js';
import { didYouMean } from '../../../system/text/suggest.js';
import { changedVersions, readPackages, type Packages } from '../../packages.js';
import type { StoreOptions } from '../root-store.js';
import { findPastState, versionList } from './dated-archive.js';
import {
  missingFrom,
  readIndexes,
  todaysSources,
  versionPins,
  type IndexOptions,
  type PackageIndex,
} from './debian-archive.js';
import { bootstrap } from './mmdebstrap.js';

export const KEYRINGS = ['gpg', 'pgp'].map((ending) => `/usr/share/keyrings/debian-archive-keyring.${ending}`);

export interface DebianBuild {
  release: string;
  standard: string[];
  added: string[];
}

/** A failure that a build of today's versions would not have. */
class RecordedVersionsError extends SetupError {}

export async function buildTodays(build: DebianBuild, root: string, options: StoreOptions): Promise<void> {
  const { release, standard, added } = build;
  const indexes = await todaysIndexes(release, await indexOptions(release, options));
  if (indexes?.length === 0) {
    throw new SetupError(
      `There is no stack debian:${release}: the archive has no such release for this architecture. Check the name; for a retired release, set PPDPROOF_DEBIAN_MIRROR to an archive that keeps it.`,
    );
  }
  const packages = indexes ? packagesToInstall(build, indexes, options) : [...standard, ...added];
  await bootstrap({ release, packages, mirrors: mirrors(), pins: [] }, root, options);
}

export async function buildRecorded(
  build: DebianBuild,
  wanted: Packages,
  root: string,
  options: StoreOptions,
): Promise<void> {
  const { release } = build;
  const reading = await indexOptions(release, options);
  const today = await todaysIndexes(release, reading);
  if (!today) throw new RecordedVersionsError('PPDPROOF_DEBIAN_MIRROR is not an http or https address.');
  const missing = missingFrom(today, wanted);
  const gone = missing.length > 0 ? `The archive no longer has ${versionList(missing)}. ` : '';
  const fail = (error: unknown): never => {
    throw error instanceof SetupError ? new RecordedVersionsError(`${gone}${error.message}`) : error;
  };
  const past = gone ? await findPastState(release, wanted, missing, reading).catch(fail) : undefined;
  const indexes = past?.indexes ?? today;
  const packages = packagesToInstall(build, indexes, options);
  const pins = [...versionPins(indexes, wanted), ...(past?.pins ?? [])];
  if (past) options.onNote?.(`${gone}Taking the recorded versions from Debian's dated archive, as of ${past.date}.`);
  const recipe = { release, packages, pins, mirrors: past ? past.indexes.map(datedSourceLine) : mirrors() };
  await bootstrap(recipe, root, options).catch(fail);
  const changed = changedVersions(wanted, await readPackages(root, build.added));
  if (changed.length > 0) throw new RecordedVersionsError(`apt did not install ${versionList(changed)}.`);
}

export async function buildRecordedOrTodays(
  build: DebianBuild,
  wanted: Packages,
  root: string,
  options: StoreOptions,
): Promise<void> {
  try {
    await buildRecorded(build, wanted, root, options);
  } catch (error) {
    if (!(error instanceof RecordedVersionsError)) throw error;
    options.onNote?.(
      `Taking today's debian:${build.release} in place of the recorded versions, so digests may differ. ${error.message}`,
    );
    await removeFolder(root);
    await mkdir(root);
    await buildTodays(build, root, options);
  }
}

function mirrors(): string[] {
  const mirror = process.env.PPDPROOF_DEBIAN_MIRROR;
  return mirror ? [mirror] : [];
}

async function indexOptions(release: string, { signal }: StoreOptions): Promise<IndexOptions> {
  requireProgram('mmdebstrap', `to build debian:${release}`);
  const dpkg = requireProgram('dpkg', `to build debian:${release}`);
  const { execa } = await import('execa');
  return { architecture: (await execa(dpkg, ['--print-architecture'])).stdout, signal };
}

/** Undefined if the mirror has one of mmdebstrap's other forms, such as a sources.list file. */
async function todaysIndexes(release: string, options: IndexOptions): Promise<PackageIndex[] | undefined> {
  const [mirror] = mirrors();
  if (mirror && !/^https?:\/\/\S+$/.test(mirror)) return undefined;
  return readIndexes(todaysSources(release, mirror), options).catch((error: unknown) => {
    if (!(error instanceof SetupError)) throw error;
    throw new SetupError(
      `Cannot build debian:${release}. ${error.message} Check the network, or set PPDPROOF_DEBIAN_MIRROR.`,
    );
  });
}

function packagesToInstall(build: DebianBuild, indexes: PackageIndex[], { onNote }: StoreOptions): string[] {
  const { release, standard, added } = build;
  const exists = (name: string) => indexes.some(({ packages }) => packages.has(name));
  const unknown = added.find((name) => !exists(name));
  if (unknown !== undefined) {
    const names = indexes.flatMap(({ packages }) => [...packages.keys()]);
    throw new SetupError(
      `Debian ${release} has no package ${unknown} in main.${didYouMean(unknown, names)} Check the name, or give its files to --overlay.`,
    );
  }
  const absent = standard.filter((name) => !exists(name));
  if (absent.length > 0) onNote?.(`Debian ${release} has no ${absent.join(', ')}; the stack is built without.`);
  return [...standard.filter(exists), ...added];
}

/** Signatures are checked as usual. Only the expiry date of a past Release file is ignored. */
function datedSourceLine({ url, suite }: PackageIndex): string {
  const keyring = KEYRINGS.find((path) => existsSync(path));
  return `deb [check-valid-until=no${keyring ? ` signed-by=${keyring}` : ''}] ${url} ${suite} main`;
}
