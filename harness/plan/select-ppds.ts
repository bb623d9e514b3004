import { catalogOf, fetchPpds } from '../corpus/catalog.js';
import { installedSources } from '../corpus/installed.js';
import { pathSources } from '../corpus/path-sources.js';
import type { OverlayUse } from '../stack/overlay-use.js';
import type { Sandbox } from '../stack/sandbox.js';
import { INSTALLED, type PpdSelection } from '../suite/control.js';
import type { NameList } from '../suite/name-lists.js';
import { byBytes } from '../system/byte-order.js';

/** The PPDs of a run, before any is put on disk. */
export interface SelectedPpds {
  /** Sorted. A name from the clusters stays even if the stack no longer has it, so that its cases fail. */
  names: string[];
  /** They all come from the stack's own drivers. */
  areInstalled: boolean;
  /** Puts PPDs on disk, and returns their paths by name. A PPD that comes from an overlay counts as a use of it. */
  files(names: readonly string[], overlayUse?: OverlayUse): Promise<Map<string, string>>;
}

/** `sandbox` is called only when the stack is needed, so that a list of cases does not have to build it. */
export async function selectPpds(
  selections: readonly PpdSelection[],
  sandbox: () => Promise<Sandbox>,
  { doNotTest, signal }: { doNotTest?: NameList; signal?: AbortSignal },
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
    areInstalled: selections.every((each) => each.kind === 'installed' || each.path.startsWith(INSTALLED)),
    async files(names, overlayUse) {
      const wanted = [...new Set(names)].filter((name) => !doNotTest?.has(name));
      const unlisted = wanted.filter((name) => !known.has(name));
      const entries = [
        ...wanted.flatMap((name) => known.get(name) ?? []),
        ...(unlisted.length > 0 ? await installed(unlisted) : []),
      ];
      for (const { source } of entries) overlayUse?.noteRead(source.origin);
      return fetchPpds(entries);
    },
  };
}
