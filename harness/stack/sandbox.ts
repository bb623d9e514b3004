import type { Scratch } from '../system/scratch.js';
import type { RuntimeName } from '../model/runtimes.js';
import { SetupError } from '../system/setup-error.js';
import { needsLdconfig, runLdconfig } from './ldconfig.js';
import type { MimeConflict } from './mime-order.js';
import { bwrapRuntime } from './runtimes/bwrap.js';
import { engineRuntime } from './runtimes/engine-runtime.js';
import { isEngineName, openEngine } from './runtimes/engine.js';
import type { Runtime } from './runtimes/runtime.js';
import { unisolatedRuntime } from './runtimes/unisolated.js';
import { DEFAULT_STACK, HOST, isStackPath } from './sources/sources.js';
import { openStack, type Stack, type StackOptions } from './stack.js';
import { openWorkspace, type Workspace } from './workspace.js';

export interface SandboxOptions extends Omit<StackOptions, 'engine'> {
  stack?: string;
  runtime?: RuntimeName;
}

export class Sandbox {
  private bare?: Promise<Sandbox>;

  private constructor(
    readonly stack: Stack,
    readonly runtime: Runtime,
    readonly scratch: Scratch,
    private readonly options: SandboxOptions,
  ) {}

  static async open(scratch: Scratch, options: SandboxOptions = {}): Promise<Sandbox> {
    const { runtime, stack: name } = withDefaults(options);
    // Checked before the stack is opened, which may mean building it.
    if (runtime === 'none' && name !== HOST && !isStackPath(name)) {
      throw new SetupError(`--runtime none cannot enter the stack ${name}. Add --stack host, or use bwrap.`);
    }
    const engine = isEngineName(runtime) ? openEngine(runtime) : undefined;
    const stack = await openStack(name, scratch, { ...options, engine: engine?.name });
    for (const conflict of stack.mimeConflicts) options.onNote?.(describeConflict(conflict, options));
    const start = async () => {
      if (engine) return new Sandbox(stack, await engineRuntime(stack, engine, scratch), scratch, options);
      return new Sandbox(stack, runtime === 'none' ? unisolatedRuntime(stack) : bwrapRuntime(stack), scratch, options);
    };
    // A runtime's mounts are fixed, so the changes that ldconfig makes need a new one.
    if (needsLdconfig(stack)) await runLdconfig(stack, await start(), options);
    return start();
  }

  /** For drawing pages, since an overlay may break Ghostscript itself. */
  async withoutOverlays(): Promise<Sandbox> {
    if (this.stack.overlays.length === 0) return this;
    return (this.bare ??= Sandbox.open(this.scratch, { ...this.options, overlays: [], onNote: undefined }));
  }

  workspace(): Promise<Workspace> {
    return openWorkspace(this.runtime, this.scratch);
  }
}

export function withDefaults({ runtime = 'bwrap', stack = runtime === 'none' ? HOST : DEFAULT_STACK }: SandboxOptions) {
  return { runtime, stack };
}

function describeConflict({ files, what }: MimeConflict, { runtime, keepMimeOrder }: SandboxOptions): string {
  // Without a container, cupsd reads this machine's data folder as it is.
  const isPinned = runtime !== 'none' || files[0].startsWith('/etc/cups/');
  const pinned = keepMimeOrder
    ? 'The digests were recorded in that order, so it is kept and nothing is cached, until the next -u'
    : 'Here they are read in the order of their names';
  const here = isPinned ? pinned : '--runtime none cannot pin that order';
  return `${files.join(' and ')} both ${what}, so the file system's order decides what CUPS does. ${here}. Change one of the two rules.`;
}

/** Opens the sandbox on first use, since that may mean building the stack. */
export function lazySandbox(scratch: Scratch, options: SandboxOptions): () => Promise<Sandbox> {
  let opened: Promise<Sandbox> | undefined;
  return () => (opened ??= Sandbox.open(scratch, options));
}
