import { join } from 'node:path';
import { fetchPpds } from '../corpus/catalog.js';
import { loadPpd } from '../corpus/load-ppd.js';
import type { Ppd } from '../ppd/index.js';
import { lazySandbox, type Sandbox } from '../stack/sandbox.js';
import { INSTALLED } from '../suite/control.js';
import { readNameList, type NameList } from '../suite/name-lists.js';
import type { Scratch } from '../system/scratch.js';
import { SetupError } from '../system/setup-error.js';
import type { CaseName } from '../model/case.js';
import { findDocuments } from '../documents/find-documents.js';
import type { PrintTask } from '../execute/capture-case.js';
import { grepCases, inOrder, planCases } from './cases.js';
import { selectPpds } from './select-ppds.js';
import type { Settings } from './settings.js';
import { takePart, type Part } from './shards/part.js';
import type { Inputs } from './shards/shard-record.js';
import { unknownOptionWarnings } from './option-warnings.js';
import type { Warning } from '../model/warning.js';

/** The cases of a run, and the means to execute them. Nothing costly has happened yet. */
export interface Plan {
  cases: CaseName[];
  /** With `--shard`. */
  part?: Part;
  /** What all shards print from. */
  inputs(): Promise<Inputs>;
  doNotTest: NameList;
  /** The cases and PPDs before `--grep`, `--shard` and `--last-failed`. */
  planned: CaseName[];
  ppdNames: string[];
  /** It has option cases or a sweep. */
  varies: boolean;
  /** Options that nothing takes. */
  optionWarnings(): Promise<Warning[]>;
  /** Files by name. */
  documents: Map<string, string>;
  sandbox(): Promise<Sandbox>;
  /** Puts the PPDs on disk, and gives what turns a case into a task. */
  taskMaker(cases: readonly CaseName[]): Promise<(name: CaseName) => PrintTask>;
}

export async function prepare(
  settings: Settings,
  scratch: Scratch,
  sandbox = sandboxFor(settings, scratch),
): Promise<Plan> {
  const { suite, signal, baseOptions, persona, timeout, maxOutput } = settings;
  const documents = await findDocuments(settings.docs, scratch);
  const ppds = await selectPpds(settings.ppds, sandbox, signal);
  const doNotTest = await readNameList(...(suite ? [join(suite.folder, 'do_not_test.txt')] : []));
  const planned = planCases(ppds.names, [...documents.keys()], settings.options, settings.variants);
  const filesOf = async (names: readonly string[]) =>
    fetchPpds(await ppds.entries(names.filter((name) => !doNotTest.has(name))));
  const swept = settings.sweep
    ? await (await import('./sweep/swept-cases.js')).sweptCases(await filesOf(ppds.names), documents, settings.options)
    : [];
  const all = inOrder([...planned, ...swept]);
  const whole = grepCases(all, settings);
  const { cases, part } = await takePart(whole, settings);

  async function inputs(): Promise<Inputs> {
    const areInstalled = settings.ppds.every((each) => each.kind === 'installed' || each.path.startsWith(INSTALLED));
    return {
      documents,
      ppds: areInstalled ? new Map<string, string>() : await filesOf([...new Set(whole.map(({ ppd }) => ppd))]),
    };
  }

  async function taskMaker(wanted: readonly CaseName[]) {
    const names = [...new Set(wanted.map(({ ppd }) => ppd))].filter((name) => !doNotTest.has(name));
    const entries = await ppds.entries(names);
    const { overlayUse } = (await sandbox()).stack;
    for (const { source } of entries) overlayUse.noteRead(source.origin);
    const files = await fetchPpds(entries);
    return (name: CaseName) => ({
      ...name,
      ppdFile: files.get(name.ppd),
      docFile: documents.get(name.doc) ?? '',
      baseOptions,
      persona,
      timeout,
      maxOutput,
    });
  }

  /** Those of the chosen cases come first, since the others may have to be unpacked. */
  async function* parsedPpds(): AsyncGenerator<Ppd> {
    const chosen = new Set(cases.map(({ ppd }) => ppd));
    for (const names of [[...chosen], ppds.names.filter((name) => !chosen.has(name))]) {
      for (const file of (await filesOf(names)).values()) {
        try {
          yield loadPpd(file);
        } catch (error) {
          // The PPD's own cases report that it cannot be read.
          if (!(error instanceof SetupError)) throw error;
        }
      }
    }
  }
  const optionWarnings = () =>
    unknownOptionWarnings([baseOptions, settings.options, ...settings.variants], parsedPpds());
  const varies = settings.sweep === true || settings.variants.length > 0;
  const plan = { cases, part, planned: all, ppdNames: ppds.names, varies };
  return { ...plan, inputs, doNotTest, documents, sandbox, taskMaker, optionWarnings };
}

export function sandboxFor(
  { stack, overlays, runtime, keepMimeOrder, signal, onEvent }: Settings,
  scratch: Scratch,
): () => Promise<Sandbox> {
  return lazySandbox(scratch, {
    stack,
    overlays,
    runtime,
    keepMimeOrder,
    signal,
    onNote: (text) => onEvent?.({ type: 'note', text }),
  });
}
