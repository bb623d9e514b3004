import { copyFileSync, createReadStream, createWriteStream, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { answers, Responder, type Persona } from '../../fake-printer/index.js';
import type { Sandbox } from '../stack/sandbox.js';
import type { Workspace } from '../stack/workspace.js';
import { describeEnding } from './diagnose.js';
import { ANSWERED, ENDINGS, chainsOf, stagesOf, withSanitizerOptions, type Chain } from './replay-script.js';
import { SanitizerReport } from './sanitizer-report.js';
import { writeServerRootSeed } from './scheduler-files.js';

export interface ReplayLimits {
  timeoutSeconds: number;
  maxOutputBytes: number;
  /** Answers the last stage of each file. Its slow reading and disconnecting do not apply here. */
  persona?: Persona;
  signal?: AbortSignal;
}

export interface StageRun {
  /** The filter's name. */
  name: string;
  /** Files on this machine. */
  output: string;
  errors: string;
  /** How it went wrong, to follow its name in a sentence. */
  problem?: string;
}

export interface ReplayInputs {
  script: string;
  /** Unpacked, as cupsd keeps it. */
  ppd: Uint8Array;
  documentFile: string;
}

const MAX_ERROR_BYTES = 16 * 2 ** 20;

/** A job's pipeline outside cupsd: each stage runs alone, in a container of its own. */
export class Replay {
  readonly filters: string[];
  /** One for each of the job's files. */
  readonly chains: Chain[];

  /** The workspace must be the job's own where paths are not pinned. Replays in one workspace need different `base` names. */
  constructor(
    private readonly sandbox: Sandbox,
    readonly workspace: Workspace,
    { script, ppd, documentFile }: ReplayInputs,
    private readonly base = 'job',
  ) {
    this.filters = stagesOf(script).map((path) => basename(path));
    this.chains = chainsOf(script);
    writeFileSync(this.file('.sh'), sandbox.stack.sanitized ? withSanitizerOptions(script) : script);
    writeFileSync(this.file(ENDINGS.ppd), ppd);
    copyFileSync(documentFile, this.file(ENDINGS.document));
    writeServerRootSeed(sandbox.stack, workspace);
  }

  /** The script's path inside the container. */
  get script(): string {
    return `${this.workspace.paths.inputs}/${this.base}.sh`;
  }

  /** Stops at the first stage that fails. */
  async runAll(limits: ReplayLimits): Promise<StageRun[]> {
    const runs: StageRun[] = [];
    while (runs.length < this.filters.length && !runs.at(-1)?.problem)
      runs.push(await this.runStage(runs.length + 1, limits));
    return runs;
  }

  /** Where stage `number`, counted from 1, leaves its output, and so where the next one reads. */
  outputOf(number: number): string {
    return this.file(`${ENDINGS.output}${number}`);
  }

  /** A file with what the printer would get, once every stage has run. */
  async printerOutput(): Promise<string> {
    if (this.chains.length === 1) return this.outputOf(this.filters.length);
    const joined = this.file(ENDINGS.output);
    for (const [index, { last }] of this.chains.entries())
      await pipeline(createReadStream(this.outputOf(last)), createWriteStream(joined, { flags: index ? 'a' : 'w' }));
    return joined;
  }

  async runStage(number: number, { timeoutSeconds, maxOutputBytes, persona, signal }: ReplayLimits): Promise<StageRun> {
    const [output, errors] = [this.outputOf(number), this.file(`${ENDINGS.errors}${number}`)];
    signal?.throwIfAborted();
    const answered = this.chains.some(({ last }) => last === number) && answers(persona);
    const container = this.workspace.start(['/bin/bash', this.script, String(number), ...(answered ? [ANSWERED] : [])]);
    let problem: string | undefined;
    const cut = (why: string) => {
      problem ??= why;
      void container.stop();
    };
    const timeout = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
    const cancel = AbortSignal.any(signal ? [signal, timeout] : [timeout]);
    const onAbort = () => cut(timeout.aborted ? `did not end within ${timeoutSeconds} s` : 'was cancelled');
    cancel.addEventListener('abort', onAbort);
    try {
      const { stdin, stdout, stderr } = container.process;
      const responder = answered ? new Responder(persona, stdin) : undefined;
      if (!responder) stdin.end();
      const [status] = await Promise.all([
        container.ended,
        save(stdout, output, maxOutputBytes, cut, responder),
        save(stderr, errors, MAX_ERROR_BYTES, cut),
      ]);
      signal?.throwIfAborted();
      problem ??= container.excess;
      if (this.sandbox.stack.sanitized) problem ??= sanitizerProblem(errors);
      if (status !== 0)
        problem ??= describeEnding(
          status > 128 && status < 160 ? { kind: 'signal', signal: status - 128 } : { kind: 'status', status },
        );
    } finally {
      cancel.removeEventListener('abort', onAbort);
      await container.stop();
    }
    return { name: this.filters[number - 1] ?? '', output, errors, problem };
  }

  private file(ending: string): string {
    return join(this.workspace.inputs, `${this.base}${ending}`);
  }
}

function sanitizerProblem(errorsFile: string): string | undefined {
  const report = new SanitizerReport();
  for (const line of readFileSync(errorsFile, 'utf8').split('\n')) report.read(line);
  return report.description;
}

function save(
  stream: Readable,
  file: string,
  maxBytes: number,
  cut: (why: string) => void,
  responder?: Responder,
): Promise<void> {
  async function* bounded(chunks: AsyncIterable<Buffer>) {
    let size = 0;
    for await (const chunk of chunks) {
      responder?.read(chunk);
      if ((size += chunk.length) <= maxBytes) yield chunk;
      else cut(`wrote more than ${maxBytes / 2 ** 20} MB`);
    }
  }
  return pipeline(stream, bounded, createWriteStream(file, { highWaterMark: 1 << 20 }));
}
