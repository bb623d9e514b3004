import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SetupError } from './setup-error.js';

export function cacheFolder(...parts: string[]): string {
  const { PPDPROOF_CACHE_DIR: own, XDG_CACHE_HOME: xdg } = process.env;
  const base = own ? resolve(own) : join(xdg && isAbsolute(xdg) ? xdg : join(homedir(), '.cache'), 'ppdproof');
  return join(base, ...parts);
}

/** The folder of package.json, whether this runs from the sources or from dist/. */
export function packageFolder(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json'))) folder = dirname(folder);
  return folder;
}

/** Refuses to write into an installed package, whose next update would discard the files. A checkout is allowed. */
export function refuseInstalledPackage(folder: string): void {
  const own = packageFolder();
  const real = existsSync(folder) ? realpathSync(folder) : resolve(folder);
  if (existsSync(join(own, 'tsconfig.json')) || !`${real}/`.startsWith(`${own}/`)) return;
  throw new SetupError(
    `${folder} is part of the installed ppdproof, which is never written to. Copy the folder, and give --digests the copy.`,
  );
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(join(packageFolder(), 'package.json'), 'utf8')) as { version: string }).version;
}
