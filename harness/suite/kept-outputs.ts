import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { digestFile, schemeOfDigest } from '../digest/digest.js';
import { writeAtomically } from '../system/atomic-write.js';
import type { Baseline } from './baseline.js';

// Each output is named by its digest, so equal ones are stored once.

export const OUTPUTS_FOLDER = 'outputs';

function pathOf(folder: string, digest: string): string {
  return join(folder, OUTPUTS_FOLDER, `${digest}.gz`);
}

export function hasKeptOutput(folder: string, digest: string): boolean {
  return existsSync(pathOf(folder, digest));
}

/** Whether the output is there, and is whole. `scratchFile` is overwritten. */
export async function isKeptWhole(folder: string, digest: string, scratchFile: string): Promise<boolean> {
  const isWhole = await unpackKeptOutput(folder, digest, scratchFile);
  await rm(scratchFile, { force: true });
  return isWhole;
}

export function compressOutput(output: string, target: string): Promise<void> {
  return pipeline(createReadStream(output), createGzip(), createWriteStream(target));
}

/** `compressed` has the files from `compressOutput`, by digest. */
export async function keepOutputs(folder: string, compressed: ReadonlyMap<string, string>): Promise<void> {
  for (const [digest, file] of compressed) await writeAtomically(pathOf(folder, digest), await readFile(file));
}

/** Unpacks a kept output into `target`. Returns false if it is damaged, or is not the output that it is named for. */
export async function unpackKeptOutput(folder: string, digest: string, target: string): Promise<boolean> {
  try {
    await pipeline(createReadStream(pathOf(folder, digest)), createGunzip(), createWriteStream(target));
    const found = await digestFile(target, schemeOfDigest(digest));
    return [found.digest, ...(found.formerDigests ?? [])].includes(digest);
  } catch {
    return false;
  }
}

export async function removeUnusedOutputs(folder: string, tables: Baseline['tables']): Promise<void> {
  const used = new Set([...tables.values()].flatMap((table) => [...table.values()].map(({ digest }) => digest)));
  for (const name of await readdir(join(folder, OUTPUTS_FOLDER)).catch(() => [])) {
    const [, digest] = /^((?:[0-9a-f]{16}){1,2})\.gz$/.exec(name) ?? [];
    if (digest && !used.has(digest)) await rm(pathOf(folder, digest), { force: true });
  }
}
