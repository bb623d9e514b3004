import { basename } from 'node:path';
import type { Sandbox } from '../stack/sandbox.js';
import { serverBin, type Stack } from '../stack/stack.js';
import { wildcard } from '../system/text/wildcard.js';
import { driverProgramSource, drvSource } from './generated.js';
import { generatedName, PPD_NAME, prefixFor, type PpdSource } from './ppd-source.js';
import { isPyppd, pyppdSource } from './pyppd.js';

/** Where cups-driverd looks for PPD files. */
const PPD_FOLDERS = ['/usr/share/ppd', '/usr/share/cups/model', '/usr/local/share/ppd', '/opt/share/ppd'];

/** Driver programs that list the printers on the network, and hold no PPD. */
const NETWORK_DRIVERS = /^driverless/;

/** Makes a source that runs its programs in this sandbox. */
type SourceMaker = (context: { sandbox: Sandbox; signal?: AbortSignal }) => PpdSource;

/** A control may have dozens of `installed:` patterns, and the stack's folders are searched once for all of them. */
const found = new WeakMap<Stack, Promise<SourceMaker[]>>();

export async function installedSources(sandbox: Sandbox, signal?: AbortSignal): Promise<PpdSource[]> {
  const makers = found.get(sandbox.stack) ?? findSources(sandbox.stack);
  found.set(sandbox.stack, makers);
  return (await makers).map((make) => make({ sandbox, signal }));
}

/** The stack's PPDs whose names match a glob with `*` and `?`. */
export async function installedMatching(sandbox: Sandbox, glob: string, signal?: AbortSignal): Promise<PpdSource[]> {
  const pattern = wildcard(glob, 'i');
  const start = glob.replace(/[*?].*/s, '').toLowerCase();
  const mayMatch = ({ prefix }: PpdSource) =>
    start.startsWith(prefix.toLowerCase()) || prefix.toLowerCase().startsWith(start);
  const narrowed = (await installedSources(sandbox, signal)).filter(mayMatch).map(async (source) => {
    const members = (await source.list()).filter(({ name }) => pattern.test(name));
    return members.length > 0 ? [{ ...source, list: () => Promise.resolve(members) }] : [];
  });
  return (await Promise.all(narrowed)).flat();
}

export function fileSource(file: string, name = basename(file), origin = file): PpdSource {
  return {
    origin,
    prefix: name,
    list: () => Promise.resolve([{ id: '', name }]),
    fetch: () => Promise.resolve(new Map([['', file]])),
  };
}

async function findSources(stack: Stack): Promise<SourceMaker[]> {
  const { files } = stack;
  const drivers = files.walk(`${serverBin(stack)}/driver`).filter((path) => !NETWORK_DRIVERS.test(basename(path)));
  const programs = drivers.map(async (path): Promise<SourceMaker[]> => {
    const file = files.locate(path) ?? path;
    if (await isPyppd(file)) return [() => pyppdSource(file, path)];
    return (files.stat(path)?.mode ?? 0) & 0o111 ? [(context) => driverProgramSource({ ...context, path })] : [];
  });
  const drvFiles = files.walk('/usr/share/cups/drv').filter((path) => path.endsWith('.drv'));
  const drvs = drvFiles.map<SourceMaker>((path) => (context) => drvSource({ ...context, path }));
  const seen = new Set<string>();
  const plain = PPD_FOLDERS.flatMap((folder) =>
    files.walk(folder, seen).flatMap((path) => {
      if (!PPD_NAME.test(path)) return [];
      const [first = '', second] = path.slice(folder.length + 1).split('/');
      const prefix = prefixFor(second === undefined ? folder : first);
      const source = fileSource(files.locate(path) ?? path, generatedName(prefix, path), path);
      return [() => source];
    }),
  );
  return [...(await Promise.all(programs)).flat(), ...drvs, ...plain];
}
