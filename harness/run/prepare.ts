import { join } from 'node:path';
import { fetchPpds } from '../corpus/catalog.js';
import { lazySandbox, type Sandbox } from '../stack/sandbox.js';
import { readNameList } from '../suite/name-lists.js';
import type { Scratch } from '../system/scratch.js';
import type { CaseName } from './case.js';
import { findDocuments } from './documents.js';
import type { Task } from './execute.js';
import { onlyLastFailed } from './last-failed.js';
import { grepCases, planCases } from './plan.js';
import { selectPpds } from './select-ppds.js';
import type { Settings } from './settings.js';

/** The cases of a run, and the means to execute them. Nothing costly has happened yet. */
export interface Prepared {
  cases: CaseName[];
  doNotTest: Set<string>;
  sandbox(): Promise<Sandbox>;
  /** Puts the PPDs on disk, and gives what turns a case into a task. */
  taskMaker(): Promise<(name: CaseName) => Omit<Task, 'digestScheme'>>;
}

export async function prepare(settings: Settings, scratch: Scratch): Promise<Prepared> {
  const { stack, overlays, runtime, suite, signal, baseOptions, debug, timeout, maxOutput } = settings;
  const onNote = (text: string) => settings.onEvent?.({ type: 'note', text });
  const sandbox = lazySandbox(scratch, { stack, overlays, runtime, signal, onNote });

  const documents = await findDocuments(settings.docs, scratch);
  const ppds = await selectPpds(settings.ppds, sandbox, signal);
  const doNotTest = await readNameList(...(suite ? [join(suite.folder, 'do_not_test.txt')] : []));
  const matching = grepCases(planCases(ppds.names, [...documents.keys()], settings.options), settings.grep);
  const cases = settings.lastFailed ? await onlyLastFailed(matching, settings) : matching;

  async function taskMaker() {
    const names = [...new Set(cases.map(({ ppd }) => ppd))].filter((name) => !doNotTest.has(name));
    const files = await fetchPpds(await ppds.entries(names));
    return (name: CaseName) => ({
      ...name,
      ppdFile: files.get(name.ppd),
      docFile: documents.get(name.doc) ?? '',
      baseOptions,
      debug,
      timeout,
      maxOutput,
    });
  }
  return { cases, doNotTest, sandbox, taskMaker };
}
