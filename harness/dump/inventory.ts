import { basename, join } from 'node:path';
import { glob } from 'tinyglobby';
import { openTar } from '../system/archives/open-tar.js';
import { tarMembers } from '../system/archives/tar-members.js';
import { byBytes } from '../system/byte-order.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import { commandsInLog, commandsInScript, type LoggedCommands } from './logged-commands.js';
import { readManifest, type Manifest } from './manifest.js';

export interface Use {
  name: string;
  ppds: string[];
}

export interface Inventory {
  /** With uniprint's parameter files, as `@name.upp`. */
  devices: Use[];
  filters: Use[];
  /** Installed filters that no case started. Only a manifest tells what was installed. */
  unreached?: string[];
}

const TEXT_MEMBER = /\.(log|err\d+|sh)$/;
const LIMITS = { memberBytes: 256 * 2 ** 20, totalBytes: Infinity };

/** The Ghostscript devices and filters that a dump shows to have run, each with its PPDs. */
export async function takeInventory(folder: string): Promise<Inventory> {
  const archives = await glob('*/*.tar.xz', { cwd: folder });
  const manifest = archives.length > 0 ? await readManifest(folder) : undefined;
  const ppdOfStem = new Map(manifest?.cases.map(({ stem, ppd }) => [stem, ppd]));
  const devices = new Map<string, Set<string>>();
  const filters = new Map<string, Set<string>>();
  let isEmpty = true;
  for (const archive of manifest ? listedArchives(manifest) : archives) {
    for await (const { stem, ...seen } of commandsIn(join(folder, archive))) {
      const ppd = ppdOfStem.get(stem) ?? stem;
      for (const name of seen.devices) devices.set(name, (devices.get(name) ?? new Set<string>()).add(ppd));
      for (const name of seen.filters) filters.set(name, (filters.get(name) ?? new Set<string>()).add(ppd));
      isEmpty = false;
    }
  }
  if (isEmpty) {
    throw new SetupError(`${folder} holds no <document>/*.tar.xz with logs. Give a folder that --outputs has filled.`);
  }
  const unreached = manifest && [...new Set(manifest.installedFilters)].filter((name) => !filters.has(name));
  return { devices: sorted(devices), filters: sorted(filters), unreached: unreached?.sort(byBytes) };
}

// With the manifest's list, a missing archive is an error. Otherwise its filters would be reported as unreached.
function listedArchives({ cases }: Manifest): Set<string> {
  return new Set(cases.flatMap(({ archive }) => archive ?? []));
}

async function* commandsIn(archive: string): AsyncGenerator<LoggedCommands & { stem: string }> {
  try {
    const members = tarMembers(openTar(archive), (path) => TEXT_MEMBER.test(path), LIMITS);
    for await (const { path, data } of members) {
      const read = path.endsWith('.sh') ? commandsInScript : commandsInLog;
      yield { stem: basename(path).replace(TEXT_MEMBER, ''), ...read(data.toString()) };
    }
  } catch (error) {
    throw new SetupError(`Cannot read ${archive}: ${messageOf(error)}. Copy or make the dump again.`);
  }
}

function sorted(uses: Map<string, Set<string>>): Use[] {
  return [...uses]
    .map(([name, ppds]) => ({ name, ppds: [...ppds].sort(byBytes) }))
    .sort((a, b) => byBytes(a.name, b.name));
}
