import { mkdirSync, symlinkSync } from 'node:fs';
import { cacheFolder } from '../../harness/system/folders.js';
import { project } from './project.js';

/** A project whose runs share the built stack with all others, and their results with none. */
export function projectWithCache(files) {
  const own = project(files);
  mkdirSync(own.path('cache'));
  for (const name of ['stacks', 'ppds']) {
    mkdirSync(cacheFolder(name), { recursive: true });
    symlinkSync(cacheFolder(name), own.path(`cache/${name}`));
  }
  const withCache =
    (command) =>
    (words, options = {}) =>
      command(words, { ...options, env: { PPDPROOF_CACHE_DIR: own.path('cache'), ...options.env } });
  return { ...own, run: withCache(own.run), start: withCache(own.start), withResults: withCache(own.withResults) };
}

/** The names of the PPDs whose cases were really printed. */
export function printed({ cases }) {
  return Object.keys(cases).filter((name) => !cases[name].cached);
}
