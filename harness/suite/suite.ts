import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { packageFolder } from '../system/folders.js';
import { orUndefined } from '../system/or-undefined.js';
import { SetupError } from '../system/setup-error.js';
import { CLUSTER_FILES } from './name-lists.js';

/** Where a suite keeps its parts, in our layout or in that of ChromeOS's harness. */
export interface Suite {
  folder: string;
  layout: 'ppdproof' | 'chromeos';
  bundled: boolean;
  /** Relative to the folder. */
  docs: string;
  clusters: string;
}

/** Without a folder: the current one if it is a suite, else the bundled suite. */
export function openSuite(folder?: string): Suite {
  if (folder === undefined) return suiteAt(process.cwd()) ?? openSuite(packageFolder());
  const suite = suiteAt(resolve(folder));
  if (suite) return suite;
  throw new SetupError(
    `${folder} is no suite: it has no control/*.toml, docs-pdf/ or ppds_<set>. Start one with: ppdproof init`,
  );
}

export function controlNames(folder: string): string[] {
  return namesIn(join(folder, 'control')).flatMap((name) => /^(.+)\.toml$/.exec(name)?.[1] ?? []);
}

/** The sets that the suite holds as `ppds_<set>` folders or archives. */
export function packedSets(folder: string): string[] {
  return [...new Set(namesIn(folder).flatMap((name) => /^ppds_([^.]+)(?:\.tar\.xz)?$/.exec(name)?.[1] ?? []))];
}

function suiteAt(folder: string): Suite | undefined {
  const has = (name: string) => existsSync(join(folder, name));
  const ours = controlNames(folder).length > 0 || has('docs-pdf');
  if (!ours && !(has('docs') && (packedSets(folder).length > 0 || has(CLUSTER_FILES.large)))) return undefined;
  return {
    folder,
    layout: ours ? 'ppdproof' : 'chromeos',
    bundled: realpathSync(folder) === realpathSync(packageFolder()),
    docs: ours ? 'docs-pdf' : 'docs',
    clusters: has(CLUSTER_FILES.large) ? '.' : 'clusters',
  };
}

function namesIn(folder: string): string[] {
  return orUndefined(() => readdirSync(folder).sort()) ?? [];
}
