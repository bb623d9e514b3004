import type { Sandbox } from '../stack/sandbox.js';
import { printable } from '../system/printable.js';
import { withScratch } from '../system/scratch.js';
import type { StackFlags } from './flags.js';
import { interruptibly } from './interrupt.js';

export interface CommandContext {
  /** Opens the stack that the flags name, and builds it if need be, when first called. */
  sandbox(): Promise<Sandbox>;
  signal: AbortSignal;
}

/** For commands that may need a stack: opens it on demand, and cleans up afterwards, also on Ctrl-C. */
export function withSandbox(
  flags: StackFlags & { fresh?: boolean },
  work: (context: CommandContext) => Promise<void>,
): Promise<void> {
  const { stack, overlay: overlays, runtime, fresh } = flags;
  const onNote = (text: string) => console.error(printable(text));
  return interruptibly((signal) =>
    withScratch(async (scratch) => {
      const { lazySandbox } = await import('../stack/sandbox.js');
      await work({ signal, sandbox: lazySandbox(scratch, { stack, overlays, runtime, fresh, signal, onNote }) });
    }),
  );
}
