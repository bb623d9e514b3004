import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import { attributesProblem } from '../corpus/attributes-file.js';
import { catalogOf, fetchPpds } from '../corpus/catalog.js';
import { installedSources } from '../corpus/installed.js';
import { pathSources } from '../corpus/path-sources.js';
import { generatePpd } from '../cups/print-job.js';
import { IPP_NAME, printerFile, type PpdGenerator } from '../model/printer-file.js';
import type { OverlayUse } from '../stack/overlay-use.js';
import type { Sandbox } from '../stack/sandbox.js';
import { INSTALLED, type PpdSelection } from '../suite/control.js';
import type { NameList } from '../suite/name-lists.js';
import { byBytes } from '../system/byte-order.js';

/** The PPDs of a run, before any is put on disk. */
export interface SelectedPpds {
  /** Sorted. A name from the clusters stays even if the stack no longer has it, so that its cases fail. */
  names: string[];
  /** All the PPDs come from the stack's own drivers. */
  areInstalled: boolean;
  /** Puts PPDs on disk, and returns their paths by name. A PPD that comes from an overlay counts as a use of it. */
  files(names: readonly string[], overlayUse?: OverlayUse): Promise<Map<string, string>>;
  /** The paths of the PPDs that queues would use. For a driverless printer that is the generated PPD, if there is one. */
  queuePpds(names: readonly string[]): Promise<Map<string, string>>;
}

interface SelectOptions {
  doNotTest?: NameList;
  ppdGenerator?: PpdGenerator;
  signal?: AbortSignal;
  note?(text: string): void;
}

/** `sandbox` is called only when the stack is needed, so that a list of cases does not have to build it. */
export async function selectPpds(
  selections: readonly PpdSelection[],
  sandbox: () => Promise<Sandbox>,
  { doNotTest, ppdGenerator, signal, note }: SelectOptions,
): Promise<SelectedPpds> {
  const installed = async (names?: string[]) => catalogOf(await installedSources(await sandbox(), signal), names);
  const sources = await Promise.all(
    selections.map(async (each) =>
      each.kind === 'path' ? pathSources(each.path, { sandbox, signal, note, takesAttributes: true }) : [],
    ),
  );
  const listed = [
    ...(selections.some((each) => each.kind === 'installed' && !each.names) ? await installed() : []),
    ...(await catalogOf(sources.flat())),
  ];
  const known = new Map(listed.map((entry) => [entry.name, entry]));
  const named = selections.flatMap((each) => (each.kind === 'installed' ? (each.names ?? []) : []));
  if (ppdGenerator && !listed.some(({ name }) => IPP_NAME.test(name)))
    note?.(`The PPD generator ${ppdGenerator} is not used, since there is no .ipp file among the PPDs.`);
  const selected: SelectedPpds = {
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
    async queuePpds(names) {
      const files = await selected.files(names);
      const generate = async (name: string, file: string) => {
        const printer = printerFile(name, file, ppdGenerator);
        if (printer.kind === 'ppd') return;
        // If this fails, the printer's plain cases report why.
        const ppd = attributesProblem(file) ? undefined : await generatePpd(await sandbox(), printer, signal);
        if (ppd) files.set(name, ppd);
        else files.delete(name);
      };
      const limit = pLimit(availableParallelism());
      await Promise.all([...files].map(([name, file]) => limit(generate, name, file)));
      return files;
    },
  };
  return selected;
}
