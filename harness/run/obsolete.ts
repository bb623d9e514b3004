import type { Sandbox } from '../stack/sandbox.js';
import type { Baseline } from '../suite/baseline.js';
import { rowKey } from '../suite/digest-file.js';
import { optionText } from '../suite/job-options.js';
import { prepare } from './prepare.js';
import type { ObsoleteRow } from './results.js';
import { siblingSettings, type Settings } from './settings.js';

/** Stored rows that nothing prints. Controls that share the digests folder count, so core does not disown ext's rows. */
export async function findObsoleteRows(
  settings: Settings,
  baseline: Baseline,
  doNotTest: Set<string>,
  sandbox: Sandbox,
): Promise<ObsoleteRow[]> {
  const [docs, printed, planned, varied] = [new Set<string>(), new Set<string>(), new Set<string>(), new Set<string>()];
  for (const each of [settings, ...(await siblingSettings(settings))]) {
    const { cases } = await prepare(
      { ...each, grep: undefined, shard: undefined, lastFailed: false },
      sandbox.scratch,
      () => Promise.resolve(sandbox),
    );
    for (const { ppd, doc, options } of cases) {
      docs.add(doc);
      printed.add(rowKey(ppd, doc));
      planned.add(rowKey(rowKey(ppd, doc), optionText(options)));
      // Elsewhere an option row comes from -o, and no control can vouch for it or against it.
      if (each.sweep || each.variants.length > 0) varied.add(rowKey(ppd, doc));
    }
  }
  const whyObsolete = (doc: string, ppd: string, options: string) => {
    const pair = rowKey(ppd, doc);
    if (!docs.has(doc)) return 'there is no such document';
    if (!printed.has(pair)) return 'no set holds this PPD';
    if (options !== '' && varied.has(pair) && !planned.has(rowKey(pair, options))) return 'no case has these options';
    return doNotTest.has(ppd)
      ? 'the PPD is in do_not_test.txt'
      : baseline.denylist.has(ppd)
        ? 'the PPD is on the denylist'
        : '';
  };
  return [...baseline.tables]
    .flatMap(([doc, table]) =>
      [...table.values()].map(({ ppd, options }) => ({ doc, ppd, options, why: whyObsolete(doc, ppd, options) })),
    )
    .filter(({ why }) => why !== '');
}
