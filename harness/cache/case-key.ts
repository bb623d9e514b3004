import { release } from 'node:os';
import { serverRootSeed } from '../cups/scheduler-files.js';
import type { Task } from '../model/task.js';
import { memoryLimit } from '../stack/runtimes/limits.js';
import type { Sandbox } from '../stack/sandbox.js';
import { byBytes } from '../system/byte-order.js';
import { hashOf } from '../system/content-hash.js';
import { codeHash } from './code-hash.js';
import type { FileHashes } from './file-hashes.js';

/** Returns a function for a case's key: a hash of all that its capture depends on, except the stack's files. */
export function keyMaker({ stack, runtime }: Sandbox, hashes: FileHashes): (task: Task) => Promise<string> {
  const environment = JSON.stringify([
    process.arch,
    release(),
    runtime.name,
    stack.programs,
    stack.faketime,
    stack.sanitized,
    memoryLimit(),
    codeHash(),
  ]);
  const seed = serverRootSeed(stack);
  return async ({ printer, docFile, ...rest }) => {
    const files = await Promise.all([printer?.path ?? '', docFile, ...seed.values()].map((file) => hashes.of(file)));
    // No filter sees the PPD's name or the decoders.
    const task = Object.entries(rest)
      .filter(([name, value]) => name !== 'ppd' && name !== 'decoders' && value !== undefined)
      .sort(([a], [b]) => byBytes(a, b));
    return hashOf(environment, JSON.stringify([printer?.kind, task, [...seed.keys()]]), ...files);
  };
}
