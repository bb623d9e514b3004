import { basename, join } from 'node:path';
import { glob } from 'tinyglobby';
import { openTar } from '../system/archives/open-tar.js';
import { tarMembers } from '../system/archives/tar-members.js';
import { byBytes } from '../system/byte-order.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import { readManifest } from './manifest.js';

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
  // With the manifest's list, a missing archive is an error. Otherwise its filters would be reported as unreached.
  for (const archive of new Set(manifest?.cases.flatMap(({ archive }) => archive ?? []) ?? archives)) {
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

/** What one file of a dump shows to have run. */
export interface LoggedCommands {
  devices: string[];
  filters: string[];
}

/** What cupsd puts before a filter's line, and what a filter puts before its own. */
const PREFIX = /^(?:[A-Za-z] \[[^\]]*\] )?(?:\[Job \d+\] )?(?:(?:DEBUG2?|INFO): *)?(?:cfFilter\w+: )?/;

/** Lines that log a command as it starts. Other lines echo the PPD, and so name devices of unselected choices too. */
const COMMAND_LINES = [
  { start: /^Ghostscript command line:/, from: 'gstoraster, gstopdf and gstopxl' },
  { start: /^Running command line for \S+:(?= \S*\bgs )/, from: 'pdftops, whose other commands hold the job title' },
  { start: /^Starting renderer with command:/, from: 'foomatic-rip' },
];

const FILTER_LINES = [
  { name: /^Started (?:post-)?filter (.+) \(PID \d+\)/, from: 'cupsd, and pdftops for its children' },
  { name: /^Running command line for (\S+):/, from: 'pdftops' },
];

/** In cupsd's log or a stage's standard error. */
function commandsInLog(text: string): LoggedCommands {
  const lines = text.split('\n').map((line) => line.replace(PREFIX, ''));
  const commands = lines.filter((line) => COMMAND_LINES.some(({ start }) => start.test(line)));
  const started = lines.flatMap((line) => FILTER_LINES.flatMap(({ name }) => name.exec(line)?.[1] ?? []));
  return {
    devices: commands.flatMap(devicesOf),
    // pdftops calls its renderer a filter.
    filters: started.filter((path) => path !== 'gs').map((path) => basename(path)),
  };
}

function commandsInScript(text: string): LoggedCommands {
  const stages = [...text.matchAll(/^\(exec -a "[^"\n]*" (?:'([^'\n]+)'|"([^"\n]+)"|(\S+)) /gm)];
  return { devices: [], filters: stages.map((stage) => basename(stage[1] ?? stage[2] ?? stage[3] ?? '')) };
}

// A parameter file selects uniprint by itself, with no -sDEVICE on the command line.
function devicesOf(command: string): string[] {
  const named = [...command.matchAll(/(?<![\w-])-sDEVICE[=#][\\"']*(\w[\w.+-]*)/g)].flatMap((match) => match[1] ?? []);
  const files = [...command.matchAll(/(?<=[\s"'])@([^\s"'\\]+\.upp)\b/g)].flatMap((match) => match[1] ?? []);
  return [...named, ...files.flatMap((file) => ['uniprint', `@${basename(file)}`])];
}
