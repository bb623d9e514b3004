import { readFile } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { z } from 'zod';
import { decompressXz } from '../system/archives/through-program.js';
import { hashOfFile } from '../system/content-hash.js';
import { cacheFolder } from '../system/folders.js';
import { readAtMost } from '../system/read-at-most.js';
import { readHead } from '../system/read-head.js';
import { validate } from '../system/schema-errors.js';
import { extractedSource, type Extraction } from './extracted.js';
import { ARCHIVE_LIMITS, generatedName, MAX_PPD_BYTES, prefixFor, type PpdSource } from './ppd-source.js';

export const PYPPD_MARK = 'ppds_compressed_b64 = b"';
const HEAD_BYTES = 1 << 16;
const MAX_INDEX_BYTES = 256 * 2 ** 20;

const place = z.tuple([z.int().nonnegative(), z.int().nonnegative().max(MAX_PPD_BYTES)]).rest(z.unknown());

interface Archive {
  /** Offset and length in the unpacked stream, by path. */
  places: Map<string, [number, number]>;
  stream: Buffer;
}

export async function isPyppd(file: string | Buffer): Promise<boolean> {
  return isPyppdScript(await readHead(file, HEAD_BYTES));
}

export function isPyppdScript(data: Buffer): boolean {
  const head = data.toString('latin1', 0, HEAD_BYTES);
  return head.startsWith('#!') && /^ppds_compressed_b64 = b?["']/m.test(head);
}

/** A pyppd archive is a Python program; this reads it as data and never runs it. */
export function pyppdSource(file: string, origin = file): PpdSource {
  const prefix = prefixFor(origin);
  return extractedSource({
    origin,
    prefix,
    folder: async () => cacheFolder('ppds', `pyppd-${await hashOfFile(file)}`),
    nameOf: (id) => generatedName(prefix, id),
    ids: async () => [...(await readArchive(await readFile(file))).places.keys()],
    async *extract(ids) {
      yield* extractPyppd(await readFile(file), ids);
    },
  });
}

async function readArchive(script: Buffer): Promise<Archive> {
  const start = script.indexOf(`\n${PYPPD_MARK}`) + 1 + PYPPD_MARK.length;
  const packed = Buffer.from(script.toString('latin1', start, script.indexOf('"', start)), 'base64');
  const index =
    start > PYPPD_MARK.length ? await readAtMost(decompressXz(Readable.from([packed])), MAX_INDEX_BYTES) : '';
  if (index === undefined) throw new Error(`its index has more than ${MAX_INDEX_BYTES / 2 ** 20} MB`);
  const text = index.toString();
  if (!text.startsWith('{')) throw new Error('its index is a pickle, from before pyppd 1.1, which is unsafe to read');
  const content = validate(z.looseObject({ ARCHIVE: z.string() }), JSON.parse(text));
  if (content.problems) throw new Error(`its index is damaged (${content.problems[0]?.text})`);
  const { ARCHIVE, ...entries } = content.data;
  const places = Object.entries(entries).map(([key, value]): [string, [number, number]] => {
    const parsed = place.safeParse(value);
    if (!parsed.success) throw new Error(`its index gives no usable offset and length for ${key}`);
    return [key.replace(/^0\//, ''), [parsed.data[0], parsed.data[1]]];
  });
  return { places: new Map(places), stream: Buffer.from(ARCHIVE, 'base64') };
}

/** One pass over the stream, which ends with the last PPD that is wanted. */
export async function* extractPyppd(script: Buffer, ids?: string[]): Extraction {
  const { places, stream } = await readArchive(script);
  const wanted = new Set(ids ?? places.keys());
  const waiting = [...places]
    .filter(([id]) => wanted.has(id))
    .map(([id, [start, length]]) => ({ id, start, end: start + length, parts: [] as Buffer[] }))
    .sort((a, b) => b.start - a.start);
  let open: typeof waiting = [];
  let offset = 0;
  for await (const chunk of decompressXz(Readable.from([stream]))) {
    const end = offset + chunk.length;
    if (end > ARCHIVE_LIMITS.totalBytes)
      throw new Error(`it expands to more than ${ARCHIVE_LIMITS.totalBytes / 2 ** 20} MB`);
    while ((waiting.at(-1)?.start ?? Infinity) <= end) open.push(...waiting.splice(-1));
    for (const member of open) {
      member.parts.push(chunk.subarray(Math.max(0, member.start - offset), member.end - offset));
      if (member.end <= end) yield { id: member.id, data: Buffer.concat(member.parts) };
    }
    open = open.filter((member) => member.end > end);
    offset = end;
    if (open.length + waiting.length === 0) return;
  }
  const lost = open[0] ?? waiting.at(-1);
  if (lost) throw new Error(`its data ends before ${lost.id} does`);
}
