import { messageOf, SetupError } from '../../system/setup-error.js';
import type { DecodeTools } from '../decoder.js';
import type { Host, ToolCall } from './tasks.js';

export interface HostTools extends DecodeTools {
  /** Is called now and then while a long job is decoded. */
  onProgress?(pages: number): void;
}

interface Task {
  tools: HostTools;
  streams: AsyncGenerator<Buffer>[];
  /** The last error that a tool threw. */
  error?: unknown;
  reportedMs: number;
}

/** A pipe gives 64 KB at a time, and a page from Ghostscript has 6 MB or more. */
const MESSAGE_BYTES = 1 << 20;
const PROGRESS_MS = 10_000;

const tasks = new Map<number, Task>();
let lastTask = 0;

/** Answers a task's tool calls while `run` executes it, in the main thread or another. */
export async function withHost(
  tools: HostTools,
  run: (task: number) => Promise<void>,
): Promise<{ toolFailed: boolean }> {
  const [id, task]: [number, Task] = [++lastTask, { tools, streams: [], reportedMs: performance.now() }];
  tasks.set(id, task);
  try {
    await run(id);
    return { toolFailed: task.error !== undefined };
  } catch (error) {
    throw task.error && messageOf(task.error) === messageOf(error) ? task.error : error;
  } finally {
    tasks.delete(id);
    await Promise.all(task.streams.map((stream) => stream.return(undefined)));
  }
}

export const HOST: Host = {
  start: (id, call) => (tasks.get(id)?.streams.push(joined(tasks.get(id)?.tools ?? {}, call)) ?? 0) - 1,
  async read(id, stream) {
    const task = tasks.get(id);
    try {
      return { data: (await task?.streams[stream]?.next())?.value as Buffer | undefined };
    } catch (error) {
      if (task) task.error = error;
      const name = error instanceof Error ? error.name : 'Error';
      return { error: { isSetup: error instanceof SetupError, name, message: messageOf(error) } };
    }
  },
  stop: async (id, stream) => void (await tasks.get(id)?.streams[stream]?.return(undefined)),
  onPage(id, pages) {
    const task = tasks.get(id);
    if (!task || performance.now() - task.reportedMs < PROGRESS_MS) return;
    task.reportedMs = performance.now();
    task.tools.onProgress?.(pages);
  },
};

/** The tool's output in larger pieces. What it wrote before a failure comes before the error. */
async function* joined({ ghostscript, shell }: DecodeTools, call: ToolCall): AsyncGenerator<Buffer> {
  const output =
    call.tool === 'shell' ? shell?.(call.script, call.words, call.inputs) : ghostscript?.(call.words, call.inputs);
  if (!output) throw new Error('there is no stack to run it in');
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of output) {
      chunks.push(chunk);
      if ((size += chunk.length) < MESSAGE_BYTES) continue;
      size = 0;
      yield Buffer.concat(chunks.splice(0));
    }
  } catch (error) {
    yield Buffer.concat(chunks);
    throw error;
  }
  yield Buffer.concat(chunks);
}
