import { SetupError } from '../../system/setup-error.js';
import type { DecodeTools, DetailLevel } from '../decoder.js';
import { comparePages, openView, writeView } from '../view.js';

export interface DecodeTask {
  path: string;
  /** For the view. */
  target: string;
  folder: string;
  detail?: DetailLevel;
}

export type ToolCall =
  | { tool: 'ghostscript'; words: string[]; inputs: Record<string, string> }
  | { tool: 'shell'; script: string; words: string[]; inputs: Record<string, string> };

/** What a task asks of the main thread, which alone can start containers. Each call names its task. */
export interface Host {
  /** Returns the number of the tool's output stream. */
  start(task: number, call: ToolCall): number | Promise<number>;
  /** An error is sent as data, because a thread would lose its class. No `data` means the end. */
  read(
    task: number,
    stream: number,
  ): Promise<{ data?: Uint8Array; error?: { isSetup: boolean; name: string; message: string } }>;
  stop(task: number, stream: number): Promise<void>;
  onPage(task: number, pages: number): unknown;
}

/** The functions that can run in a thread. */
export function tasksOf(host: Host) {
  async function* output(task: number, call: ToolCall): AsyncGenerator<Buffer> {
    const stream = await host.start(task, call);
    try {
      for (;;) {
        const { data, error } = await host.read(task, stream);
        if (error)
          throw error.isSetup
            ? new SetupError(error.message)
            : Object.assign(new Error(error.message), { name: error.name });
        if (!data) return;
        yield Buffer.from(data.buffer, data.byteOffset, data.length);
      }
    } finally {
      await host.stop(task, stream);
    }
  }
  return {
    decode(task: number, { path, target, folder, detail }: DecodeTask, decoders?: DecodeTools['decoders']) {
      const tools: DecodeTools = {
        ghostscript: (words, inputs) => output(task, { tool: 'ghostscript', words, inputs }),
        shell: (script, words, inputs) => output(task, { tool: 'shell', script, words, inputs }),
        decoders,
      };
      return writeView(path, target, { ...tools, folder, detail }, (pages) => void host.onPage(task, pages));
    },
    compare: (before: string, after: string) => Promise.resolve(comparePages(openView(before), openView(after))),
  };
}

export type Tasks = ReturnType<typeof tasksOf>;
