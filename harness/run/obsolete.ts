import type { Sandbox } from '../stack/sandbox.js';
import type { Baseline } from '../suite/baseline.js';
import { readControl, testControlNames } from '../suite/control.js';
import { findDocuments } from './documents.js';
import type { ObsoleteRow } from './results.js';
import { selectPpds } from './select-ppds.js';
import type { Settings } from './settings.js';

/** Stored rows that nothing prints. Controls that share the digests folder count, so core does not disown ext's rows. */
export async function findObsoleteRows(
  settings: Settings,
  baseline: Baseline,
  doNotTest: Set<string>,
  sandbox: Sandbox,
): Promise<ObsoleteRow[]> {
  const { suite, digests, signal } = settings;
  const controls = suite ? await Promise.all(testControlNames(suite).map((name) => readControl(suite, name))) : [];
  const ppdsOf = new Map<string, Set<string>>();
  for (const { ppds, docs } of [settings, ...controls.filter((control) => control.digests === digests)]) {
    const { names } = await selectPpds(ppds, () => Promise.resolve(sandbox), signal);
    for (const doc of (await findDocuments(docs, sandbox.scratch)).keys()) {
      ppdsOf.set(doc, new Set([...(ppdsOf.get(doc) ?? []), ...names]));
    }
  }
  const whyObsolete = (doc: string, ppd: string) => {
    if (!ppdsOf.has(doc)) return 'there is no such document';
    if (!ppdsOf.get(doc)?.has(ppd)) return 'no set holds this PPD';
    return doNotTest.has(ppd)
      ? 'the PPD is in do_not_test.txt'
      : baseline.denylist.has(ppd)
        ? 'the PPD is on the denylist'
        : '';
  };
  return [...baseline.tables]
    .flatMap(([doc, table]) =>
      [...table.values()].map(({ ppd, options }) => ({ doc, ppd, options, why: whyObsolete(doc, ppd) })),
    )
    .filter(({ why }) => why !== '');
}
