import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { SetupError } from './setup-error.js';

const PACKAGE_OF: Record<string, string> = {
  bwrap: 'bubblewrap',
  docker: 'docker.io',
  flock: 'util-linux',
  newuidmap: 'uidmap',
  setpriv: 'util-linux',
  xz: 'xz-utils',
};

export function findProgram(name: string): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, name)).find(isExecutable);
}

export function requireProgram(name: string, purpose: string): string {
  const path = findProgram(name);
  if (path) return path;
  throw new SetupError(`${name} is needed ${purpose}, and is not on PATH. Install it: ${installCommandFor(name)}`);
}

export function installCommandFor(...programsOrPackages: string[]): string {
  const packages = programsOrPackages.map((name) => PACKAGE_OF[name] ?? name);
  return `${isRoot() ? '' : 'sudo '}apt-get install ${packages.join(' ')}`;
}

export function isRoot(): boolean {
  return process.getuid?.() === 0;
}

export function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
