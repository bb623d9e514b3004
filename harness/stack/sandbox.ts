import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { removeFolder, type Scratch } from '../system/scratch.js';
import { SetupError } from '../system/setup-error.js';
import { bwrapRuntime } from './bwrap.js';
import type { FileTrace } from './file-trace.js';
import { IDENTITY } from './identity.js';
import { INPUTS, type Container, type Places, type Runtime, type RuntimeName } from './runtime.js';
import { DEFAULT_STACK, openStack, PROGRAM_FOLDERS, type Stack, type StackOptions } from './stack.js';
import { unisolatedRuntime } from './unisolated.js';

export interface SandboxOptions extends StackOptions {
  stack?: string;
  runtime?: RuntimeName;
}

/** The folder of one container, which its owner fills, starts programs in and removes. */
export interface Cell {
  /** On this machine; the container cannot see it. */
  folder: string;
  /** On this machine; the container sees it as `places.inputs`. */
  inputs: string;
  places: Places;
  start(command: string[], trace?: FileTrace): Container;
  remove(): Promise<void>;
}

const RUNTIME_OF: Record<RuntimeName, (stack: Stack) => Runtime> = { bwrap: bwrapRuntime, none: unisolatedRuntime };

/** A stack with a way to run its programs. */
export class Sandbox {
  private constructor(
    readonly stack: Stack,
    readonly runtime: Runtime,
    readonly scratch: Scratch,
  ) {}

  static async open(scratch: Scratch, options: SandboxOptions = {}): Promise<Sandbox> {
    const { runtime = 'bwrap', stack: name = runtime === 'none' ? 'host' : DEFAULT_STACK } = options;
    if (runtime === 'none' && name.startsWith('debian:')) {
      throw new SetupError(`--runtime none cannot enter the stack ${name}. Add --stack host, or use bwrap.`);
    }
    const stack = await openStack(name, scratch, options);
    return new Sandbox(stack, RUNTIME_OF[runtime](stack), scratch);
  }

  async cell(): Promise<Cell> {
    const folder = await this.scratch.folder('cell');
    const inputs = join(folder, INPUTS);
    await mkdir(inputs);
    const places = this.runtime.places(folder);
    const environment = {
      PATH: PROGRAM_FOLDERS.join(':'),
      HOME: places.temporary,
      TMPDIR: places.temporary,
      USER: IDENTITY.user,
      TZ: 'UTC',
    };
    return {
      folder,
      inputs,
      places,
      start: (command, trace) => this.runtime.start(folder, command, environment, trace),
      remove: () => removeFolder(folder),
    };
  }
}

/** Opens the sandbox when it is first asked for, since that may mean building the stack. */
export function lazySandbox(scratch: Scratch, options: SandboxOptions): () => Promise<Sandbox> {
  let opened: Promise<Sandbox> | undefined;
  return () => (opened ??= Sandbox.open(scratch, options));
}
