import { catalogOf, type CatalogEntry } from '../corpus/catalog.js';
import { installedSources } from '../corpus/installed.js';
import { pathSources } from '../corpus/path-sources.js';
import type { Sandbox } from '../stack/sandbox.js';
import type { PpdSelection } from '../suite/control.js';
import { byBytes } from '../system/byte-order.js';

/** The PPDs of a run, before any is put on disk. */
export interface SelectedPpds {
  /** Sorted. A name from the clusters stays even if the stack has lost it: that must fail, not vanish. */
  names: string[];
  entries(names: readonly string[]): Promise<CatalogEntry[]>;
}

/** `sandbox` is asked for only when the stack is needed, so that a list of cases can do without building it. */
export async function selectPpds(
  selections: readonly PpdSelection[],
  sandbox: () => Promise<Sandbox>,
  signal?: AbortSignal,
): Promise<SelectedPpds> {
  const installed = async (names?: string[]) => catalogOf(await installedSources(await sandbox(), signal), names);
  const sources = await Promise.all(
    selections.map(async (each) => (each.kind === 'path' ? pathSources(each.path, { sandbox, signal }) : [])),
  );
  const listed = [
    ...(selections.some((each) => each.kind === 'installed' && !each.names) ? await installed() : []),
    ...(await catalogOf(sources.flat())),
  ];
  const known = new Map(listed.map((entry) => [entry.name, entry]));
  const named = selections.flatMap((each) => (each.kind === 'installed' ? (each.names ?? []) : []));
  return {
    names: [...new Set([...known.keys(), ...named])].sort(byBytes),
    async entries(names) {
      const unlisted = names.filter((name) => !known.has(name));
      return [
        ...names.flatMap((name) => known.get(name) ?? []),
        ...(unlisted.length > 0 ? await installed(unlisted) : []),
      ];
    },
  };
}
