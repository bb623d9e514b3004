import { readdirSync, readFileSync } from 'node:fs';
import { release } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { serverRootSeed } from '../cups/scheduler-files.js';
import { memoryLimit } from '../stack/limits.js';
import type { Sandbox } from '../stack/sandbox.js';
import { byBytes } from '../system/byte-order.js';
import { hashOf } from '../system/content-hash.js';
import type { Task } from '../execute/capture-case.js';
import type { FileHashes } from './file-hashes.js';

/** Gives what names a case in the cache: all that its capture depends on, but for the files read from the stack. */
export function keyMaker({ stack, runtime }: Sandbox, hashes: FileHashes): (task: Task) => Promise<string> {
  const setting = JSON.stringify([
    process.arch,
    release(),
    runtime.name,
    stack.programs,
    stack.faketime,
    memoryLimit(),
    ownCode(),
  ]);
  const seed = serverRootSeed(stack);
  return async ({ ppdFile = '', docFile, ...rest }) => {
    const files = await Promise.all([ppdFile, docFile, ...seed.values()].map((file) => hashes.of(file)));
    // No filter learns the PPD's name.
    const task = Object.entries(rest)
      .filter(([name, value]) => name !== 'ppd' && value !== undefined)
      .sort(([a], [b]) => byBytes(a, b));
    return hashOf(setting, JSON.stringify([task, [...seed.keys()]]), ...files);
  };
}

let codeHash: string | undefined;

/** Pinning, masks and the reading of the log are all code, and nobody has to remember to raise a version for them. */
function ownCode(): string {
  const top = fileURLToPath(new URL('../..', import.meta.url));
  const filesOf = (folder: string) =>
    readdirSync(join(top, folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => /(?<!\.d)\.[jt]s$/.test(name))
      .sort(byBytes)
      .map((name) => readFileSync(join(top, folder, name)));
  return (codeHash ??= hashOf(...['harness', 'fake-printer'].flatMap(filesOf)));
}
