import { readFile } from 'node:fs/promises';
import { byBytes } from '../system/byte-order.js';
import { FileTree } from './file-tree.js';

export type Packages = Record<string, string>;

/** Packages that turn a document into printer data, as opposed to the libraries and tools below them. */
const PRINTING = /cups|ghostscript|^libgs|poppler|qpdf|printer-driver|foomatic|ppds|gutenprint|hplip|mupdf|liblcms/;

/** The versions of the printing packages, those `added` and all that they need, from dpkg's records, if any. */
export async function readPackages(root: string, added: string[] = []): Promise<Packages> {
  const path = new FileTree(root).locate('/var/lib/dpkg/status');
  const installed = new Map<string, { version: string; needs: string[] }>();
  const relevant = new Set(added);
  for (const record of (path ? await readFile(path, 'utf8') : '').split('\n\n')) {
    const field = (name: string) => new RegExp(`^${name}: (.*)$`, 'm').exec(record)?.[1] ?? '';
    if (!field('Status').endsWith(' installed')) continue;
    const name = field('Package');
    const needs = `${field('Pre-Depends')},${field('Depends')}`.match(/(?<=^|[,|] ?)[a-z0-9][\w.+-]*/g) ?? [];
    installed.set(name, { version: field('Version'), needs });
    if (PRINTING.test(name) || /^fonts-|faketime/.test(name) || field('Essential') === 'yes') relevant.add(name);
  }
  for (const name of relevant) for (const need of installed.get(name)?.needs ?? []) relevant.add(need);
  const names = [...relevant].filter((name) => installed.has(name)).sort(byBytes);
  return Object.fromEntries(names.map((name) => [name, installed.get(name)?.version ?? '']));
}

/** The recorded names and versions of the packages that are installed in another version. */
export function changedVersions(recorded: Packages, installed: Packages): [string, string][] {
  return Object.entries(recorded).filter(([name, version]) => (installed[name] ?? version) !== version);
}

export function isPrintingPackage(name: string): boolean {
  return PRINTING.test(name);
}

/** "ghostscript 10.00 → 10.05" for each package that differs, the likeliest causes of a changed output first. */
export function describePackageChanges(before: Packages, after: Packages): string[] {
  const rank = (name: string) =>
    (name in before && name in after ? 0 : 3) +
    (/^(ghostscript|cups|cups-filters)$/.test(name) ? 0 : PRINTING.test(name) ? 1 : 2);
  return [...new Set([...Object.keys(before), ...Object.keys(after)])]
    .filter((name) => before[name] !== after[name])
    .sort((a, b) => rank(a) - rank(b) || byBytes(a, b))
    .map((name) => `${name} ${before[name] ?? '(absent)'} → ${after[name] ?? '(absent)'}`);
}
