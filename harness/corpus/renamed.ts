import type { Sandbox } from '../stack/sandbox.js';
import { orUndefined } from '../system/or-undefined.js';
import { catalogOf, fetchPpds } from './catalog.js';
import { installedMatching } from './installed.js';
import { loadPpd } from './load-ppd.js';

const CANDIDATES = 20;

/** The stack's PPD for the same printer from the same driver, where a new version has given it another name. */
export async function findRenamed(
  name: string,
  model: string | undefined,
  sandbox: Sandbox,
  signal?: AbortSignal,
): Promise<{ name: string; file: string } | undefined> {
  const driver = /^[^-]+-/.exec(name)?.[0];
  if (!driver || !model) return undefined;
  const shared = (other: string) => [...other].findIndex((letter, at) => letter !== name[at]);
  const siblings = await catalogOf(await installedMatching(sandbox, `${driver}*`, signal));
  const nearest = siblings.sort((a, b) => shared(b.name) - shared(a.name)).slice(0, CANDIDATES);
  const [only, ...others] = [...(await fetchPpds(nearest))].filter(([, file]) => modelOf(file) === model);
  return only && others.length === 0 ? { name: only[0], file: only[1] } : undefined;
}

export function modelOf(file: string): string | undefined {
  return orUndefined(() => loadPpd(file).value('ModelName'));
}
