import type { Packages } from '../../packages.js';
import { downloadText } from './apt-download.js';

/** One line of apt's sources.list, for the component `main`. */
export interface AptSource {
  url: string;
  suite: string;
}

export interface PackageIndex extends AptSource {
  /** By name; a suite may list several versions. `source` is the source package with its version. */
  packages: Map<string, { version: string; source: string }[]>;
}

export interface IndexOptions {
  architecture: string;
  signal?: AbortSignal;
}

export function releaseSources(release: string, main: string, security: string): AptSource[] {
  return [
    { url: main, suite: release },
    { url: main, suite: `${release}-updates` },
    { url: security, suite: `${release}-security` },
  ];
}

/** The sources that mmdebstrap uses, by default or for a mirror. */
export function todaysSources(release: string, mirror?: string): AptSource[] {
  if (mirror) return [{ url: mirror.replace(/\/+$/, ''), suite: release }];
  return releaseSources(release, 'http://deb.debian.org/debian', 'http://security.debian.org/debian-security');
}

/** Leaves out the suites that do not exist. Signatures are not checked here: apt checks them when it installs. */
export async function readIndexes(sources: AptSource[], options: IndexOptions): Promise<PackageIndex[]> {
  const { architecture, signal } = options;
  const indexes: PackageIndex[] = [];
  for (const { url, suite } of sources) {
    const file = `${url}/dists/${suite}/main/binary-${architecture}/Packages`;
    const text = (await downloadText(`${file}.xz`, signal)) ?? (await downloadText(`${file}.gz`, signal));
    if (text !== undefined) indexes.push({ url, suite, packages: parseIndex(text) });
  }
  return indexes;
}

function parseIndex(text: string): PackageIndex['packages'] {
  const packages: PackageIndex['packages'] = new Map();
  for (const record of text.split('\n\n')) {
    const name = /^Package: (\S+)$/m.exec(record)?.[1];
    const version = /^Version: (\S+)$/m.exec(record)?.[1];
    if (!name || !version) continue;
    const [, source = name, sourceVersion = version] = /^Source: (\S+)(?: \((\S+)\))?$/m.exec(record) ?? [];
    packages.set(name, [...(packages.get(name) ?? []), { version, source: `${source} ${sourceVersion}` }]);
  }
  return packages;
}

function entriesOf(indexes: PackageIndex[], name: string, version: string) {
  return indexes.flatMap(({ packages }) => packages.get(name) ?? []).filter((each) => each.version === version);
}

/** The names and versions of `wanted` that no index lists. */
export function missingFrom(indexes: PackageIndex[], wanted: Packages): [string, string][] {
  return Object.entries(wanted).filter(([name, version]) => entriesOf(indexes, name, version).length === 0);
}

/**
 * apt preferences that select the wanted versions. They also cover the other packages of the same source packages,
 * since those often depend on each other's exact version.
 */
export function versionPins(indexes: PackageIndex[], wanted: Packages): string[] {
  const entries = Object.entries(wanted).flatMap(([name, version]) => entriesOf(indexes, name, version));
  const sources = new Set(entries.map(({ source }) => source));
  const pinned = new Map<string, string>();
  for (const [name, listed] of indexes.flatMap(({ packages }) => [...packages])) {
    const version = Object.hasOwn(wanted, name) ? wanted[name] : listed.find((e) => sources.has(e.source))?.version;
    if (version !== undefined) pinned.set(name, version);
  }
  return [...pinned].map(([name, version]) => `Package: ${name}\nPin: version ${version}\nPin-Priority: 1001\n`);
}
