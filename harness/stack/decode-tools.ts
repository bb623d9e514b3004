import type { DecodeTools, Ghostscript, Shell } from '../pdl/decoder.js';
import { SetupError } from '../system/setup-error.js';
import { programOutput } from './run-program.js';
import type { Sandbox } from './sandbox.js';
import { findInStack } from './stack.js';

const TIMEOUT_SECONDS = 120;

/** Each call of a tool gets a new container, because printer data is untrusted and PostScript is code. */
export function decodeTools(open: () => Promise<Sandbox>, signal?: AbortSignal): DecodeTools {
  return { ghostscript: sandboxedGhostscript(open, signal), shell: sandboxedShell(open, signal) };
}

export function sandboxedShell(
  open: () => Promise<Sandbox>,
  signal?: AbortSignal,
  timeoutSeconds = TIMEOUT_SECONDS,
): Shell {
  return async function* (script, words, inputs) {
    yield* programOutput(await open(), { script, words, inputs, timeoutSeconds, signal });
  };
}

export function sandboxedGhostscript(open: () => Promise<Sandbox>, signal?: AbortSignal): Ghostscript {
  const shell = sandboxedShell(open, signal);
  return async function* (words, inputs) {
    const { name, files } = (await open()).stack;
    const gs = findInStack(files, 'gs');
    if (!gs) throw new SetupError(`The stack ${name} has no Ghostscript to draw pages with. Add that package to it.`);
    yield* shell('cd "$INPUTS" && exec "$@"', [gs, ...words], inputs);
  };
}
