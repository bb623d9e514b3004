import { readFile, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { JobLog } from '../cups/job-log.js';
import type { PrintedJob } from '../cups/printed-job.js';
import { NO_DECODER } from '../decode/model.js';
import { printCase, type PrintedCase } from '../execute/print-case.js';
import type { Capture, CaseTask } from '../model/task.js';
import type { Sandbox } from '../stack/sandbox.js';
import { hashOfFile } from '../system/content-hash.js';
import { messageOf } from '../system/setup-error.js';
import type { ContentStore } from './content-store.js';
import { dependenciesOf } from './dependencies.js';
import type { CacheEntry, EntryStore } from './entry-store.js';
import { FileHashes } from './file-hashes.js';
import { caseKeyMaker } from './keys.js';
import { StackFacts } from './stack-facts.js';
import { storesOf } from './stores.js';

/** An earlier capture that printing would give again. */
export interface CacheHit {
  capture: Capture;
  log: string;
  /** The hash of the output. */
  output: string;
  /** The case as if it had just been printed. Undefined if its output is not in the cache. */
  restore(): Promise<PrintedCase | undefined>;
  remove(): void;
}

/** A printed case that the caller may store once it knows the result. */
export interface StorableCase extends PrintedCase {
  /** Absent, or without effect, if the case's dependencies are not all known. */
  store?(snapshot?: Capture['snapshot']): Promise<void>;
}

const MAX_LOG_BYTES = 4 * 2 ** 20;

/** Stores captures, keyed by all that they depend on. An error in the cache is a note and a miss, never a failed run. */
export class ResultCache {
  private readonly entries: EntryStore;
  private readonly outputs: ContentStore;
  private readonly facts: StackFacts;
  private readonly makeKey: (task: CaseTask) => Promise<string>;
  private readonly noted = new Set<string>();

  constructor(
    private readonly sandbox: Sandbox,
    private readonly onNote?: (text: string) => void,
  ) {
    ({ entries: this.entries, content: this.outputs } = storesOf(sandbox.scratch));
    const hashes = new FileHashes();
    this.facts = new StackFacts(sandbox.stack, hashes);
    this.makeKey = caseKeyMaker(sandbox, hashes);
  }

  async lookup(task: CaseTask, key: string): Promise<CacheHit | undefined> {
    for (const entry of this.entries.read(key)) {
      if ((await this.facts.stateOf(entry.dependencies).catch(() => undefined)) !== entry.state) continue;
      this.entries.touch(entry);
      this.sandbox.stack.overlayUse.noteAccesses(entry.dependencies);
      // Neither the stack's Ghostscript, which draws a snapshot's pages, nor a suite's decoder is a dependency.
      const isCurrent = entry.ghostscript === this.sandbox.stack.packages.ghostscript && !task.decoders;
      const capture = { ...entry.capture, snapshot: isCurrent ? entry.capture.snapshot : undefined };
      const restore = () => restoreCase(this.sandbox, task, { ...entry, capture }, this.outputs);
      return { capture, log: entry.log, output: entry.output, restore, remove: () => this.remove(entry) };
    }
    return undefined;
  }

  /** Prints a case under a tracer, which shows the files that it depends on. */
  async print(task: CaseTask, key: string, signal?: AbortSignal): Promise<StorableCase> {
    const problem = this.sandbox.runtime.whyCannotTrace?.();
    if (problem) this.noteOnce('trace', `Results are not cached: ${problem}`);
    const startMs = Date.now() + 1;
    const printed = await printCase(this.sandbox, task, { signal, traced: true });
    const { capture, job, trace } = printed;
    if (!job || !trace || (await stat(job.logFile)).size > MAX_LOG_BYTES) return printed;
    const log = await readFile(job.logFile, 'utf8');
    const files = await storeFiles(job, this.outputs);
    const write = async (snapshot: Capture['snapshot']) => {
      const dependencies = dependenciesOf(trace, this.sandbox.stack.files);
      if ('incomplete' in dependencies) return;
      const state = await this.facts.stateIfUnchangedSince(dependencies, startMs);
      // The PPD or the document may have been saved again while it was printed.
      if (!state || key !== (await this.keyOf(task))) return;
      const { ghostscript } = this.sandbox.stack.packages;
      if (!isPersistent(task, snapshot)) snapshot = undefined;
      const stored = { ...capture, filterSeconds: undefined, snapshot };
      await this.entries.write({ key, dependencies, state, log, ...files, ghostscript, capture: stored });
    };
    const onError = (error: unknown) => this.noteOnce('write', `A result was not cached: ${messageOf(error)}`);
    return { ...printed, store: (snapshot) => write(snapshot).catch(onError) };
  }

  /** Undefined if the runtime cannot trace, or the PPD is missing, which printing will report. */
  async keyOf(task: CaseTask): Promise<string | undefined> {
    return this.sandbox.runtime.whyCannotTrace && this.makeKey(task).catch(() => undefined);
  }

  private remove(entry: CacheEntry): void {
    try {
      this.entries.remove(entry);
    } catch (error) {
      this.noteOnce('remove', `A cached result is wrong and cannot be removed, so use --no-cache: ${messageOf(error)}`);
    }
  }

  private noteOnce(kind: string, text: string): void {
    if (!this.noted.has(kind)) this.onNote?.(text);
    this.noted.add(kind);
  }
}

/** Whether a snapshot holds for later runs. Decoding may have failed only for lack of time or of a program. */
function isPersistent({ decoders }: CaseTask, snapshot: Capture['snapshot']): boolean {
  return !decoders && (snapshot?.undecoded?.why.endsWith(NO_DECODER) ?? true);
}

/** Stores a job's output, and returns what its entry needs for `restoreCase`. */
async function storeFiles(
  job: PrintedJob,
  outputs: ContentStore,
): Promise<Pick<CacheEntry, 'output' | 'banners' | 'generatedPpd'>> {
  const output = await hashOfFile(job.outputFile);
  await outputs.put(output, job.outputFile, output);
  const generatedPpd = job.generatedPpdFile && (await readFile(job.generatedPpdFile, 'base64'));
  return { output, banners: [...(job.banners ?? [])], generatedPpd };
}

/** Lays out an entry's files in a new workspace, where they can be decoded and replayed as those of a fresh print. */
async function restoreCase(
  sandbox: Sandbox,
  task: CaseTask,
  entry: CacheEntry,
  outputs: ContentStore,
): Promise<PrintedCase | undefined> {
  const workspace = await sandbox.workspace();
  const file = (name: string) => join(workspace.folder, name);
  const [outputFile, logFile, ppdFile] = [file('output'), file('log'), file('generated.ppd')];
  if (!(await outputs.get(entry.output, outputFile))) return void (await workspace.remove());
  await writeFile(logFile, entry.log);
  if (entry.generatedPpd) await writeFile(ppdFile, entry.generatedPpd, 'base64');
  const log = new JobLog();
  for (const line of entry.log.split('\n').slice(0, -1)) log.read(line);
  const { failure, size } = entry.capture;
  const files = { outputFile, logFile, generatedPpdFile: entry.generatedPpd && ppdFile };
  const job = { ...files, failure, size, log, banners: new Map(entry.banners), workspace };
  return { sandbox, task, capture: { ...entry.capture, seconds: 0 }, job, isCached: true, release: workspace.remove };
}
