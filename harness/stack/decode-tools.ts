import type { DecodeTools, Ghostscript, Shell } from '../decode/decoder.js';
import { suiteDecoder, type SuiteDecoder } from '../decode/program/suite-decoder.js';
import { SetupError } from '../system/setup-error.js';
import { programOutput } from './run-program.js';
import type { Sandbox } from './sandbox.js';
import { findInStack } from './stack.js';

const TIMEOUT_SECONDS = 120;

/** A suite's decoders, and where they run: in the first of `sandboxes` that has the program, with its overlays. */
export interface OwnDecoders {
  decoders?: readonly SuiteDecoder[];
  timeout: number;
  sandboxes: readonly [OpenSandbox, ...OpenSandbox[]];
}

type OpenSandbox = () => Promise<Sandbox>;

/** Each call of a tool gets a new container, because printer data is untrusted and PostScript is code. */
export function decodeTools(open: OpenSandbox, signal?: AbortSignal, own?: OwnDecoders): DecodeTools {
  const decoders = own?.decoders?.map((entry) =>
    suiteDecoder(
      entry,
      sandboxedShell(() => sandboxWith(entry, own.sandboxes), signal, own.timeout),
    ),
  );
  return { ghostscript: sandboxedGhostscript(open, signal), shell: sandboxedShell(open, signal), decoders };
}

/**
 * The tools for a case that `sandbox` printed. An overlay may break Ghostscript itself, so pages are drawn without
 * overlays.
 */
export function toolsForCase(sandbox: Sandbox, job: Omit<OwnDecoders, 'sandboxes'>, signal?: AbortSignal): DecodeTools {
  return decodeTools(() => sandbox.withoutOverlays(), signal, { ...job, sandboxes: [() => Promise.resolve(sandbox)] });
}

function sandboxedShell(open: OpenSandbox, signal?: AbortSignal, timeoutSeconds = TIMEOUT_SECONDS): Shell {
  return async function* (script, words, inputs) {
    yield* programOutput(await open(), { script, words, inputs, timeoutSeconds, signal });
  };
}

export function sandboxedGhostscript(open: OpenSandbox, signal?: AbortSignal): Ghostscript {
  const shell = sandboxedShell(open, signal);
  return async function* (words, inputs) {
    const { name, files } = (await open()).stack;
    const gs = findInStack(files, 'gs');
    if (!gs) throw new SetupError(`The stack ${name} has no Ghostscript to draw pages with. Add that package to it.`);
    yield* shell('cd "$INPUTS" && exec "$@"', [gs, ...words], inputs);
  };
}

async function sandboxWith({ program, programFile }: SuiteDecoder, sandboxes: OwnDecoders['sandboxes']) {
  for (const open of programFile ? [] : sandboxes) if ((await open()).stack.files.stat(program)) return open();
  return sandboxes[0]();
}
