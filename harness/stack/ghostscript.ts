import { SetupError } from '../system/setup-error.js';
import { programOutput } from './run-program.js';
import type { Sandbox } from './sandbox.js';
import { findInStack } from './stack.js';

const TIMEOUT_SECONDS = 120;

/** The stack's Ghostscript, in a container of its own for each call: PostScript is a program, and anybody's. */
export function sandboxedGhostscript(open: () => Promise<Sandbox>, signal?: AbortSignal) {
  return async function* (words: string[], inputs: Record<string, string>): AsyncGenerator<Buffer> {
    const sandbox = await open();
    const gs = findInStack(sandbox.stack.files, 'gs');
    if (!gs)
      throw new SetupError(
        `The stack ${sandbox.stack.name} has no Ghostscript to draw pages with. Add that package to it.`,
      );
    const script = 'cd "$INPUTS" && exec "$@"';
    yield* programOutput(sandbox, { script, words: [gs, ...words], inputs, timeoutSeconds: TIMEOUT_SECONDS, signal });
  };
}
