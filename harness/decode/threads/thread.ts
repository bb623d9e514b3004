import { parentPort } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import { tasksOf, type Host, type Tasks } from './tasks.js';

const tasks = {} as Tasks;
const host = createBirpc<Host, Tasks>(tasks, {
  post: (message) => parentPort?.postMessage(message),
  on: (listener) => parentPort?.on('message', listener),
  eventNames: ['onPage'],
  timeout: -1,
});
Object.assign(tasks, tasksOf(host));
