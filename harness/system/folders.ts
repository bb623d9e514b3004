import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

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
