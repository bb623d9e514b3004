/** Every key of the cache. Each is a hash of all that the value stored under it depends on. */
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { release } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readPpdBytes } from '../corpus/read-ppd-file.js';
import { serverRootSeed } from '../cups/scheduler-files.js';
import type { ViewInput } from '../decode/viewer.js';
import type { CaseTask } from '../model/task.js';
import { memoryLimit } from '../stack/runtimes/limits.js';
import type { Sandbox } from '../stack/sandbox.js';
import type { Stack } from '../stack/stack.js';
import { byBytes } from '../system/byte-order.js';
import { hashOf, hashOfFile } from '../system/content-hash.js';
import { orUndefined } from '../system/or-undefined.js';
import type { FileHashes } from './file-hashes.js';

/** Returns a function for the key of a case's capture. The key leaves out the stack's files, which each entry lists. */
export function caseKeyMaker({ stack, runtime }: Sandbox, hashes: FileHashes): (task: CaseTask) => Promise<string> {
  const machine = [process.arch, release(), runtime.name, memoryLimit()];
  const environment = JSON.stringify([machine, stack.programs, stack.faketime, stack.sanitized, codeHash()]);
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

/** Extends a key by the whole stack, for a value that came from replays. Undefined if the stack can change at any time. */
export function withStackKey(key: string | undefined, { id }: Stack): string | undefined {
  return key && id && hashOf(key, id);
}

/** Covers what decodes an output: our code, its libraries, and the stack whose programs draw. */
export function toolsKey({ id, root }: Stack): string {
  return hashOf(codeHash(), libraryVersions(), id ?? root);
}

/** For the settings and pictures of one file, or for the differences between the pages of two. */
export function viewKey(tools: string, inputs: ViewInput[]): string {
  return hashOf(tools, 'view', JSON.stringify(inputs));
}

/** One output of one case. */
export interface CaseOutput {
  task: CaseTask;
  filters: string[];
  /** The hash of the output's content. */
  output: string;
}

/** For the findings of `--check`. Undefined if they depend on a suite's decoder, or on a file that the PPD includes. */
export async function findingsKey(tools: string, { task, filters, output }: CaseOutput): Promise<string | undefined> {
  const { printer, docFile, doc, options, baseOptions, persona } = task;
  const ppd = readPpdBytes(printer?.path ?? '');
  if (task.decoders || ppd.includes('*Include')) return undefined;
  const job = JSON.stringify([doc, options, baseOptions, printer?.kind, persona, filters]);
  return hashOf(tools, 'findings', output, job, ppd, await hashOfFile(docFile));
}

/** For a verdict of `compare`. `sides` has each side's case key, extended by its stack. */
export function changeKey(tools: string, sides: string[], digests: string[]): string {
  return hashOf(tools, 'change', ...sides, ...digests);
}

let known: string | undefined;

/** Results depend on our own code, such as masks and decoders. With all of it in the key, no change needs a version bump. */
function codeHash(): string {
  return (known ??= hashOf(...ownCodeFiles().map((file) => readFileSync(file))));
}

/** The versions of the libraries that read outputs and documents. */
function libraryVersions(): string {
  const folders = (name: string) => createRequire(import.meta.url).resolve.paths(name) ?? [];
  const versionIn = (file: string) =>
    orUndefined(() => (JSON.parse(readFileSync(file, 'utf8')) as { version: string }).version);
  return ['pdf-lib', 'sharp']
    .map((name) =>
      folders(name)
        .map((folder) => versionIn(join(folder, name, 'package.json')))
        .find(Boolean),
    )
    .join();
}

export function ownCodeFiles(): string[] {
  const top = fileURLToPath(new URL('../..', import.meta.url));
  return ['harness', 'fake-printer'].flatMap((folder) =>
    readdirSync(join(top, folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => /(?<!\.d)\.[jt]s$/.test(name))
      .sort(byBytes)
      .map((name) => join(top, folder, name)),
  );
}
