import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { needsGzip } from '../system/archives/gzip.js';
import { writeAtomically } from '../system/atomic-write.js';
import { hashOf } from '../system/content-hash.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import type { Member, PpdSource } from './ppd-source.js';

export type Extraction = AsyncIterable<{ id: string; data: Buffer }>;

/** A source whose PPDs must be extracted or generated. */
export interface Extractor {
  origin: string;
  prefix: string;
  /** Where the results are cached. The path must change whenever they could. */
  folder(): Promise<string>;
  nameOf(id: string): string;
  /** Absent where listing costs as much as extracting everything. */
  ids?(): Promise<string[]>;
  extract(ids?: string[]): Extraction;
}

const PARALLEL_WRITES = 8;

/** Extracts each PPD on first use, and caches it. */
export function extractedSource(extractor: Extractor): PpdSource {
  const { origin, prefix } = extractor;
  let folder: Promise<string> | undefined;
  const pathOf = async (id: string) => join(await (folder ??= extractor.folder()), hashOf(id));

  async function store(extraction: Extraction): Promise<string[]> {
    const ids: string[] = [];
    const writes: Promise<unknown>[] = [];
    const write = async (id: string, data: Buffer) => {
      const stored = needsGzip(extractor.nameOf(id), data) ? await promisify(gzip)(data, { level: 1 }) : data;
      await writeAtomically(await pathOf(id), stored, { durable: false });
    };
    for await (const { id, data } of extraction) {
      ids.push(id);
      const written = write(id, data);
      written.catch(() => undefined);
      if (writes.push(written) >= PARALLEL_WRITES) await writes.shift();
    }
    await Promise.all(writes);
    return [...new Set(ids)];
  }

  async function list(): Promise<Member[]> {
    const listing = await pathOf('\0listing');
    let ids = await readFile(listing, 'utf8')
      .then((text) => JSON.parse(text) as string[])
      .catch(() => undefined);
    if (!ids) {
      ids = await (extractor.ids?.() ?? store(extractor.extract()));
      await writeAtomically(listing, JSON.stringify(ids), { durable: false });
    }
    return ids.map((id) => ({ id, name: extractor.nameOf(id) }));
  }

  async function fetch(members: Member[]): Promise<Map<string, string>> {
    const paths = new Map(await Promise.all(members.map(async ({ id }) => [id, await pathOf(id)] as const)));
    const absent = () => [...paths].filter(([, path]) => !existsSync(path)).map(([id]) => id);
    if (absent().length > 0) await store(extractor.extract(absent()));
    for (const id of absent()) paths.delete(id);
    return paths;
  }

  const explain = (error: unknown): never => {
    if (error instanceof SetupError || (error instanceof Error && error.name === 'AbortError')) throw error;
    throw new SetupError(`Cannot read the PPDs of ${origin}: ${messageOf(error)}. Fix or replace that file.`);
  };
  return { origin, prefix, list: () => list().catch(explain), fetch: (members) => fetch(members).catch(explain) };
}
