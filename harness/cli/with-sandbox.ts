import type { Sandbox, SandboxOptions } from '../stack/sandbox.js';
import { withScratch } from '../system/scratch.js';
import { printable } from '../system/text/printable.js';
import type { StackFlags } from './flags.js';
import { interruptibly } from './interrupt.js';

export interface CommandContext {
  /** Opens the stack that the flags name, and builds it if need be, when first called. */
  sandbox(): Promise<Sandbox>;
  signal: AbortSignal;
}

/** For commands that may need a stack: opens it on demand, and cleans up afterwards, also on Ctrl-C. */
export function withSandbox(
  flags: StackFlags & Pick<SandboxOptions, 'fresh' | 'recorded'>,
  work: (context: CommandContext) => Promise<void>,
): Promise<void> {
  const onNote = (text: string) => console.error(printable(text));
  return interruptibly((signal) =>
    withScratch(async (scratch) => {
      const { lazySandbox } = await import('../stack/sandbox.js');
      await work({ signal, sandbox: lazySandbox(scratch, { ...(await sandboxOptions(flags)), signal, onNote }) });
    }),
  );
}

/** A command without a control gets the build of the stack that `run` would get in this folder. */
export async function sandboxOptions(
  flags: StackFlags & Pick<SandboxOptions, 'fresh' | 'recorded'>,
): Promise<SandboxOptions> {
  const { stack, package: packages, overlay: overlays, runtime, fresh } = flags;
  const { defaultDigests, readRecordedStack } = await import('../suite/provenance.js');
  // A damaged stack.json must not stop a command that does not need it; `run` and `stack build` report it.
  const recorded =
    'recorded' in flags ? flags.recorded : await readRecordedStack(defaultDigests(), 'ignore').catch(() => undefined);
  return { stack, packages, overlays, runtime, fresh, recorded };
}
