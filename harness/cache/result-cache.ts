import { readFile, stat } from 'node:fs/promises';
import { FileTrace } from '../stack/file-trace.js';
import { PINNED_PATHS } from '../stack/runtime.js';
import type { Sandbox } from '../stack/sandbox.js';
import { messageOf } from '../system/setup-error.js';
import type { Capture, Task } from '../execute/capture-case.js';
import { keyMaker } from './case-key.js';
import { dependenciesOf } from './dependencies.js';
import { EntryStore, type Entry } from './entry-store.js';
import { FileHashes } from './file-hashes.js';
import { StackFacts } from './stack-facts.js';

/** An earlier capture that printing would give again. */
export interface Recalled {
  capture: Capture;
  log: string;
  forget(): void;
}

/** One printing, followed so that it can be kept. */
export interface Recording {
  trace: FileTrace;
  /** While the job's files are still there. */
  collect(logFile: string): Promise<void>;
  /** In doubt, it keeps nothing. */
  keep(capture: Capture): Promise<void>;
}

const LARGEST_LOG = 4 * 2 ** 20;

/** Captures by all that they depend on. Trouble with the cache is a note and a miss, never a failed run. */
export class ResultCache {
  private readonly store = new EntryStore();
  private readonly facts: StackFacts;
  private readonly makeKey: (task: Task) => Promise<string>;
  private readonly noted = new Set<string>();

  constructor(
    private readonly sandbox: Sandbox,
    private readonly onNote?: (text: string) => void,
  ) {
    const hashes = new FileHashes();
    this.facts = new StackFacts(sandbox.stack, hashes);
    this.makeKey = keyMaker(sandbox, hashes);
  }

  async recall(task: Task): Promise<Recalled | undefined> {
    const key = await this.keyOf(task);
    for (const entry of key ? this.store.read(key) : []) {
      if ((await this.facts.answer(entry.dependencies).catch(() => undefined)) !== entry.answer) continue;
      this.store.touch(entry);
      this.sandbox.stack.overlayUse.noteAccesses(entry.dependencies);
      return { capture: entry.capture, log: entry.log, forget: () => this.forget(entry) };
    }
    return undefined;
  }

  async record(task: Task): Promise<Recording | undefined> {
    const { runtime, stack } = this.sandbox;
    const key = await this.keyOf(task);
    if (!key) return undefined;
    const obstacle = runtime.tracingObstacle?.();
    if (obstacle) return this.note('trace', `Results are not cached: ${obstacle}`);
    const trace = new FileTrace(PINNED_PATHS.temporary);
    const startMs = Date.now() + 1;
    let log: string | undefined;
    const keep = async (capture: Capture) => {
      const dependencies = dependenciesOf(trace, stack.files);
      if (log === undefined || 'doubt' in dependencies) return;
      const answer = await this.facts.answerSince(dependencies, startMs);
      // The PPD or the document may have been saved again while it was printed.
      if (!answer || key !== (await this.keyOf(task))) return;
      await this.store.write({ key, dependencies, answer, log, capture: { ...capture, filterSeconds: undefined } });
    };
    return {
      trace,
      async collect(file) {
        await trace.read();
        if ((await stat(file)).size <= LARGEST_LOG) log = await readFile(file, 'utf8');
      },
      keep: (capture) =>
        keep(capture).catch((error: unknown) => this.note('write', `A result was not cached: ${messageOf(error)}`)),
    };
  }

  private forget(entry: Entry): void {
    try {
      this.store.remove(entry);
    } catch (error) {
      this.note('forget', `A cached result is wrong and cannot be removed, so use --no-cache: ${messageOf(error)}`);
    }
  }

  /** None where the runtime cannot tell what a case reads, or the PPD is missing, which printing will report. */
  private async keyOf(task: Task): Promise<string | undefined> {
    return this.sandbox.runtime.tracingObstacle && this.makeKey(task).catch(() => undefined);
  }

  private note(kind: string, text: string): undefined {
    if (!this.noted.has(kind)) this.onNote?.(text);
    this.noted.add(kind);
  }
}
