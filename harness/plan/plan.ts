import { join } from 'node:path';
import { findDocuments } from '../documents/find-documents.js';
import type { CaseName } from '../model/case.js';
import { printerFile } from '../model/printer-file.js';
import type { CaseTask } from '../model/task.js';
import type { Sandbox } from '../stack/sandbox.js';
import { readNameList, type NameList } from '../suite/name-lists.js';
import { grepCases, inOrder, planCases, requireVariantDocuments } from './cases.js';
import type { Context } from './context.js';
import { selectPpds, type SelectedPpds } from './select-ppds.js';
import type { Settings } from './settings.js';
import { takePart, type ShardPart } from './shards/part.js';

/** The cases of a run, and where their files come from. Making it builds the stack only if the names depend on it. */
export interface Plan {
  cases: CaseName[];
  /** The cases before `--grep`, `--shard` and `--last-failed`. */
  planned: CaseName[];
  /** With `--shard`. */
  part?: ShardPart;
  /** From the control, or from a sweep. */
  hasOptionCases: boolean;
  doNotTest: NameList;
  ppds: SelectedPpds;
  /** Files by name. */
  documents: Map<string, string>;
  sandbox(): Promise<Sandbox>;
}

export async function makePlan(
  { suite, sources, filter }: Pick<Settings, 'suite' | 'sources' | 'filter'>,
  sandbox: () => Promise<Sandbox>,
  { scratch, signal, note }: Context,
): Promise<Plan> {
  const { options, variants, sweep } = sources;
  const documents = await findDocuments(sources.docs, scratch, sources.docTypes, note);
  if (sources.hasOwnDocs) requireVariantDocuments(variants, [...documents.keys()]);
  const doNotTest = await readNameList(...(suite ? [join(suite.folder, 'do_not_test.txt')] : []));
  const ppds = await selectPpds(sources.ppds, sandbox, { ...sources, doNotTest, signal, note });
  const plain = planCases(ppds.names, [...documents.keys()], options, variants);
  const swept = sweep
    ? await (await import('./sweep/swept-cases.js')).sweptCases(await ppds.queuePpds(ppds.names), documents, options)
    : [];
  const planned = inOrder([...plain, ...swept]);
  const { cases, part } = await takePart(grepCases(planned, filter), filter);
  return { cases, planned, part, hasOptionCases: sweep || variants.length > 0, doNotTest, ppds, documents, sandbox };
}

/** Puts the PPDs of `cases` on disk, and returns a function that turns one of them into a task. */
export async function taskMaker(
  plan: Plan,
  cases: readonly CaseName[],
  job: Settings['job'],
): Promise<(name: CaseName) => CaseTask> {
  const files = await plan.ppds.files(
    cases.map(({ ppd }) => ppd),
    (await plan.sandbox()).stack.overlayUse,
  );
  return (name) => plainTask(name, files.get(name.ppd), plan.documents.get(name.doc) ?? '', job);
}

/** `path` is the printer's file, which is undefined if the stack has no such PPD. */
export function plainTask(name: CaseName, path: string | undefined, docFile: string, job: Settings['job']): CaseTask {
  const { ppdGenerator, ...rest } = job;
  const printer = path === undefined ? undefined : printerFile(name.ppd, path, ppdGenerator);
  return { ...name, printer, docFile, ...rest, debug: false, digestScheme: 'xxh64' };
}

export type ListedCase = CaseName & { skipped: boolean };

/** What `--list` shows. */
export function listPlan({ cases, doNotTest }: Pick<Plan, 'cases' | 'doNotTest'>): ListedCase[] {
  return cases.map((each) => ({ ...each, skipped: doNotTest.has(each.ppd) }));
}
