import { SetupError } from '../system/setup-error.js';
import { programOutput } from './run-program.js';
import type { Sandbox } from './sandbox.js';
import { findInStack } from './stack.js';

const TIMEOUT_SECONDS = 120;

/** Runs the stack's Ghostscript in a new container for each call, because PostScript is untrusted code. */
export function sandboxedGhostscript(open: () => Promise<Sandbox>, signal?: AbortSignal) {
  return async function* (words: string[], inputs: Record<string, string>): AsyncGenerator<Buffer> {
    const sandbox = await open();
    const { name, files } = sandbox.stack;
    const gs = findInStack(files, 'gs');
    if (!gs) throw new SetupError(`The stack ${name} has no Ghostscript to draw pages with. Add that package to it.`);
    const script = 'cd "$INPUTS" && exec "$@"';
    yield* programOutput(sandbox, { script, words: [gs, ...words], inputs, timeoutSeconds: TIMEOUT_SECONDS, signal });
  };
}
