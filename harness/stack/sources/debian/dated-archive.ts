import pLimit from 'p-limit';
import { z } from 'zod';
import { SetupError } from '../../../system/setup-error.js';
import { shortList } from '../../../system/text/printable.js';
import type { Packages } from '../../packages.js';
import { downloadText } from './apt-download.js';
import { missingFrom, readIndexes, releaseSources, type IndexOptions, type PackageIndex } from './debian-archive.js';

const PARALLEL_REQUESTS = 4;
const SHOWN = 4;

/** The answer to /mr/binary/NAME/VERSION/binfiles?fileinfo=1. */
const binaryFiles = z.object({
  result: z.array(z.object({ architecture: z.string(), hash: z.string() })),
  fileinfo: z.record(
    z.string(),
    z.array(z.object({ archive_name: z.string(), first_seen: z.string().regex(/^\d{8}T\d{6}Z$/) })),
  ),
});

export interface PastState {
  /** As in the archive's addresses: 20250520T000000Z. */
  date: string;
  indexes: PackageIndex[];
  /** apt preferences that keep other packages from being taken from suites outside the release. */
  pins: string[];
}

/**
 * Finds a date on which Debian had all the wanted versions. They were all current when they were recorded, so they were
 * all there when the last of them arrived. Only versions that are missing are looked up, starting with `missing`.
 */
export async function findPastState(
  release: string,
  wanted: Packages,
  missing: [string, string][],
  options: IndexOptions,
): Promise<PastState> {
  let date = '';
  while (missing.length > 0) {
    const latest = await lastArrival(missing, options);
    if (latest <= date) break;
    date = latest;
    const state = await stateOn(date, release, wanted, options);
    missing = missingFrom(state.indexes, wanted);
    if (missing.length === 0) return state;
  }
  throw new SetupError(`Debian's dated archive has no state of ${release} with ${versionList(missing)}.`);
}

export function versionList(versions: [string, string][]): string {
  return shortList(
    versions.map((each) => each.join(' ')),
    SHOWN,
  );
}

function baseUrl(): string {
  return (process.env.PPDPROOF_DEBIAN_SNAPSHOT || 'http://snapshot.debian.org').replace(/\/+$/, '');
}

async function stateOn(date: string, release: string, wanted: Packages, options: IndexOptions): Promise<PastState> {
  const urlOf = (archive: string) => `${baseUrl()}/archive/${archive}/${date}`;
  const indexes = await readIndexes(releaseSources(release, urlOf('debian'), urlOf('debian-security')), options);
  const pins: string[] = [];
  // A version arrives in one of these suites, some days or weeks before it enters the release.
  const staging = { [`${release}-proposed-updates`]: '*proposed-updates', sid: 'unstable' };
  for (const [suite, archiveName] of Object.entries(staging)) {
    const count = missingFrom(indexes, wanted).length;
    if (count === 0 || indexes.length === 0) break;
    const more = await readIndexes([{ url: urlOf('debian'), suite }], options);
    if (missingFrom([...indexes, ...more], wanted).length === count) continue;
    indexes.push(...more);
    pins.push(`Package: *\nPin: release a=${archiveName}\nPin-Priority: 100\n`);
  }
  return { date, indexes, pins };
}

async function lastArrival(versions: [string, string][], options: IndexOptions): Promise<string> {
  const limit = pLimit(PARALLEL_REQUESTS);
  const dates = versions.map(([name, version]) => limit(firstSeen, name, version, options));
  return (await Promise.all(dates).finally(() => limit.clearQueue())).sort().at(-1) ?? '';
}

async function firstSeen(name: string, version: string, { architecture, signal }: IndexOptions): Promise<string> {
  const url = `${baseUrl()}/mr/binary/${encodeURIComponent(name)}/${encodeURIComponent(version)}/binfiles?fileinfo=1`;
  const text = await downloadText(url, signal);
  const { result, fileinfo } = text === undefined ? { result: [], fileinfo: undefined } : parseAnswer(text, name);
  const [date] = result
    .filter((file) => [architecture, 'all'].includes(file.architecture))
    .flatMap(({ hash }) => fileinfo?.[hash] ?? [])
    .filter((file) => ['debian', 'debian-security'].includes(file.archive_name))
    .map((file) => file.first_seen)
    .sort();
  if (!date) throw new SetupError(`Debian's dated archive does not have ${name} ${version} for ${architecture}.`);
  return date;
}

function parseAnswer(text: string, name: string): z.infer<typeof binaryFiles> {
  try {
    return binaryFiles.parse(JSON.parse(text));
  } catch {
    throw new SetupError(`The answer of Debian's dated archive about ${name} is not a list of files.`);
  }
}
