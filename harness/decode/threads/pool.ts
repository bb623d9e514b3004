import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import type { PageDifference } from '../view.js';
import { HOST, withHost, type HostTools } from './host.js';
import { tasksOf, type DecodeTask, type Host, type Tasks } from './tasks.js';

// Decoding takes seconds, during which the main thread must go on reading logs and answering as the printer.

interface Thread {
  worker: Worker;
  tasks: Tasks;
  busy: number;
}

const MAX_THREADS = 16;
/** This file is missing when the TypeScript source runs without a build. Tasks then run in the main thread. */
const SCRIPT = new URL('thread.js', import.meta.url);
const HERE = tasksOf(HOST);
const threads = new Set<Thread>();

export function decodeInThread(task: DecodeTask, tools: HostTools): Promise<{ toolFailed: boolean }> {
  // A suite's decoders are functions, which cannot be sent to a thread. Their programs do most of the work.
  return withHost(tools, (id) =>
    tools.decoders?.length ? HERE.decode(id, task, tools.decoders) : inThread((tasks) => tasks.decode(id, task)),
  );
}

/** `before` and `after` are the files of two views. */
export function compareInThread(before: string, after: string): Promise<PageDifference[]> {
  return inThread((tasks) => tasks.compare(before, after));
}

async function inThread<T>(work: (tasks: Tasks) => Promise<T>): Promise<T> {
  if (!existsSync(SCRIPT)) return work(HERE);
  const [leastBusy] = [...threads].sort((a, b) => a.busy - b.busy);
  const isFull = threads.size >= Math.min(availableParallelism(), MAX_THREADS);
  const thread = leastBusy && (leastBusy.busy === 0 || isFull) ? leastBusy : startThread();
  if (thread.busy++ === 0) thread.worker.ref();
  try {
    return await work(thread.tasks);
  } finally {
    // An idle thread must not keep the process alive.
    if (--thread.busy === 0) thread.worker.unref();
  }
}

function startThread(): Thread {
  const worker = new Worker(SCRIPT, { execArgv: [] });
  const tasks = createBirpc<Tasks, Host>(HOST, {
    post: (message) => worker.postMessage(message),
    on: (listener) => worker.on('message', listener),
    timeout: -1,
  });
  const thread = { worker, tasks, busy: 0 };
  worker.on('error', (error) => {
    threads.delete(thread);
    tasks.$close(error);
  });
  threads.add(thread);
  return thread;
}
