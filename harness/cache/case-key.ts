import { readdirSync, readFileSync } from 'node:fs';
import { release } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { serverRootSeed } from '../cups/scheduler-files.js';
import { memoryLimit } from '../stack/limits.js';
import type { Sandbox } from '../stack/sandbox.js';
import { byBytes } from '../system/byte-order.js';
import { hashOf } from '../system/content-hash.js';
import type { Task } from '../model/task.js';
import type { FileHashes } from './file-hashes.js';

let codeHash: string | undefined;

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
    (codeHash ??= hashOf(...ownCodeFiles().map((file) => readFileSync(file)))),
  ]);
  const seed = serverRootSeed(stack);
  return async ({ ppdFile = '', docFile, ...rest }) => {
    const files = await Promise.all([ppdFile, docFile, ...seed.values()].map((file) => hashes.of(file)));
    // No filter sees the PPD's name or the decoders.
    const task = Object.entries(rest)
      .filter(([name, value]) => name !== 'ppd' && name !== 'decoders' && value !== undefined)
      .sort(([a], [b]) => byBytes(a, b));
    return hashOf(environment, JSON.stringify([task, [...seed.keys()]]), ...files);
  };
}

/** A capture also depends on our own code, such as the masks. With all of it in the key, no change needs a version bump. */
export function ownCodeFiles(): string[] {
  const top = fileURLToPath(new URL('../..', import.meta.url));
  return ['harness', 'fake-printer'].flatMap((folder) =>
    readdirSync(join(top, folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => /(?<!\.d)\.[jt]s$/.test(name))
      .sort(byBytes)
      .map((name) => join(top, folder, name)),
  );
}
