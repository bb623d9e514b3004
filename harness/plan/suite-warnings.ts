import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { PPD_NAME } from '../corpus/ppd-source.js';
import type { ObsoleteRow } from '../model/results.js';
import type { Warning } from '../model/warning.js';
import { KNOWN_FAILURES_FILE, knownFailureEntries } from '../suite/known-failures.js';
import { CLUSTER_FILES, matchesName, readClusters, type ListEntry } from '../suite/name-lists.js';
import { SetupError } from '../system/setup-error.js';
import { plural, shortList } from '../system/text/printable.js';
import { didYouMean } from '../system/text/suggest.js';
import { findOrphanedRows, otherPlans, type PlannedSuite } from './obsolete-rows.js';
import { controlSettings, type Settings } from './settings.js';

const SHOWN_NAMES = 5;

/** Entries of the lists, and rows of the digests, that belong to nothing in the suite. */
export async function suiteWarnings(planned: PlannedSuite): Promise<Warning[]> {
  const { settings, plan, context } = planned;
  const unlessAnotherControlFails = (what: string) => (error: unknown) => {
    if (!(error instanceof SetupError)) throw error;
    context.note(`The run did not look for ${what}, since another control cannot be planned: ${error.message}`);
    return [];
  };
  const unmatched = await unmatchedEntries(planned).catch(unlessAnotherControlFails('unmatched names in the lists'));
  // This run removes them.
  if (settings.rules.update && settings.rules.strict) return unmatched;
  const orphaned = await findOrphanedRows(planned).catch(unlessAnotherControlFails('orphaned digests'));
  return [...unmatched, ...orphanWarnings(orphaned, plan.ppds.names)];
}

async function unmatchedEntries({ settings, plan, baseline, context }: PlannedSuite): Promise<Warning[]> {
  const known = await knownFailureEntries(join(settings.digests ?? '', KNOWN_FAILURES_FILE), baseline.knownFailures);
  let ppds = [...plan.doNotTest.entries, ...baseline.denylist.entries, ...known.ppds];
  // Without a suite, --docs may name only some of the documents.
  let docs = settings.suite ? known.docs : [];
  const [ppdNames, docNames] = [new Set<string>(), new Set<string>()];
  const stillUnmatched = (entries: ListEntry[], names: string[], seen: Set<string>) => {
    for (const name of names) seen.add(name);
    return entries.filter(({ pattern }) =>
      pattern.includes('*') ? !names.some((name) => matchesName(pattern, name)) : !seen.has(pattern),
    );
  };
  const isDone = (names: string[], documents = new Map<string, string>()) => {
    ppds = stillUnmatched(ppds, names, ppdNames);
    docs = stillUnmatched(docs, [...documents.keys()], docNames);
    return ppds.length + docs.length === 0;
  };
  if (isDone(plan.ppds.names, plan.documents) || isDone(await clusteredNames(settings))) return [];
  const controls = settings.suite ? await controlSettings(settings.suite) : [];
  for await (const other of otherPlans(controls, plan, context, false))
    if (isDone(other.ppds.names, other.documents)) return [];

  const warn = (what: string, names: Set<string>) => (entry: ListEntry) => {
    const step = didYouMean(basename(entry.pattern), names) || ' Correct or remove it; --list shows the names.';
    const message = `${entry.place}: ${entry.pattern} matches no ${what} of the ${settings.suite ? 'suite' : 'run'}.${step}`;
    return { code: 'unmatched-entry' as const, message };
  };
  return [...ppds.map(warn('PPD', ppdNames)), ...docs.map(warn('document', docNames))];
}

async function clusteredNames({ suite }: Settings): Promise<string[]> {
  const path = suite && join(suite.folder, suite.clusters, CLUSTER_FILES.large);
  return path && existsSync(path) ? (await readClusters(path)).flat() : [];
}

function orphanWarnings(rows: readonly ObsoleteRow[], ppdNames: string[]): Warning[] {
  // PPDs that share a file name get a suffix, as in `laser~de.ppd`, and lose it when they no longer do.
  const stem = (name: string) => name.replace(PPD_NAME, '').replace(/~.*/, '');
  return [...new Set(rows.map(({ why }) => why))].map((why) => {
    const own = rows.filter((row) => row.why === why);
    const names = new Set(own.map((row) => (why.includes('document') ? row.doc : row.ppd)));
    const stems = new Set([...names].map(stem));
    const renamed = why.includes('PPD') ? ppdNames.filter((name) => stems.has(stem(name))) : [];
    const now =
      renamed.length > 0 ? ` The run has ${shortList(renamed, SHOWN_NAMES)} instead, with no such digest.` : '';
    const message = `No case is verified by ${plural(own.length, 'digest')} of ${shortList([...names], SHOWN_NAMES)}: ${why}.${now} Restore the cases, or remove the rows with -u --strict.`;
    return { code: 'orphaned-digest', message };
  });
}
