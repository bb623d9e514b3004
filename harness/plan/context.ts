import type { Listeners } from '../model/events.js';
import { lazySandbox, type Sandbox, type SandboxOptions } from '../stack/sandbox.js';
import { withScratch, type Scratch } from '../system/scratch.js';

/** What the steps of one command share, apart from settings. */
export interface Context extends Listeners {
  scratch: Scratch;
  signal?: AbortSignal;
  note(text: string): void;
  /** Returns a function that opens the stack when it is first called, since that may mean building it. */
  sandbox(options: SandboxOptions): () => Promise<Sandbox>;
}

export function withContext<T>(
  { signal, onEvent, onEvidence }: Listeners & { signal?: AbortSignal },
  work: (context: Context) => Promise<T>,
): Promise<T> {
  const note = (text: string) => onEvent?.({ type: 'note', text });
  return withScratch((scratch) => {
    const sandbox = (options: SandboxOptions) => lazySandbox(scratch, { ...options, signal, onNote: note });
    return work({ scratch, signal, note, sandbox, onEvent, onEvidence });
  });
}

export function withoutNotes(context: Context): Context {
  return { ...context, note: () => undefined };
}
