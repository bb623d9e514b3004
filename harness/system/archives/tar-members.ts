import type { ReadEntry } from 'tar';
import { describeFile } from './file-kind.js';
import type { TarFields } from './tar-format.js';

export const TAR_NAME = /\.(tar(\.\w+)?|t[gx]z|tbz2?|tzst)$/i;

const MAX_EXTENSION_BYTES = 2 ** 20;
const DAMAGED = 'a tar header in it is damaged';

export interface TarMember {
  path: string;
  type: ReadEntry['type'];
  linkPath?: string;
  mode?: number;
  data: Buffer;
}

export interface TarLimits {
  memberBytes: number;
  totalBytes: number;
}

/** The members that `wanted` picks, in memory and one at a time. Nothing is written, so no name can escape a folder. */
export async function* tarMembers(
  chunks: AsyncIterable<Buffer>,
  wanted: (path: string) => boolean,
  limits: TarLimits,
  { withFolders = false } = {},
): AsyncGenerator<TarMember> {
  const { parseTarHeader, TAR_BLOCK, TAR_EXTENSIONS, tarPadding } = await import('./tar-format.js');
  const reader = new ByteReader(chunks[Symbol.asyncIterator](), limits);
  try {
    let extended: Partial<TarFields> = {};
    for (let first = true; ; first = false) {
      const block = await reader.read(TAR_BLOCK);
      if (block.every((byte) => byte === 0)) {
        // The end is two empty blocks. After one, more data means that a header was overwritten.
        if ((await reader.drain(TAR_BLOCK)).some((byte) => byte !== 0)) throw new Error(DAMAGED);
        return;
      }
      const header = parseTarHeader(block);
      if (!header) throw new Error(first ? `it is ${describeFile(block)}, not a tar archive` : DAMAGED);
      const extension = TAR_EXTENSIONS[header.type];
      const { path, linkPath, size, type } = extension ? header : { ...header, ...extended };
      if (extension) {
        if (size > MAX_EXTENSION_BYTES) throw new Error(DAMAGED);
        extended = { ...extended, ...extension(await reader.read(size)) };
      } else {
        extended = {};
        if ((type === 'Directory' && !withFolders) || !wanted(path)) await reader.consume(size);
        else {
          if (type === 'SparseFile') throw new Error(`${path} is a sparse file; pack it without --sparse`);
          checkMemberSize(path, size, limits);
          yield { path, type, linkPath, mode: header.mode, data: await reader.read(size) };
        }
      }
      await reader.consume(tarPadding(size).length);
    }
  } finally {
    await reader.close();
  }
}

export function checkMemberSize(path: string, size: number, { memberBytes }: TarLimits): void {
  if (size > memberBytes) throw new Error(`${path} has more than ${memberBytes / 2 ** 20} MB`);
}

export function checkTotalSize(size: number, { totalBytes }: TarLimits): void {
  if (size > totalBytes) throw new Error(`it expands to more than ${totalBytes / 2 ** 20} MB`);
}

class ByteReader {
  private rest: Buffer = Buffer.alloc(0);
  private total = 0;

  constructor(
    private readonly chunks: AsyncIterator<Buffer>,
    private readonly limits: TarLimits,
  ) {}

  async read(length: number): Promise<Buffer> {
    const parts: Buffer[] = [];
    await this.consume(length, parts);
    return Buffer.concat(parts);
  }

  async consume(length: number, parts?: Buffer[]): Promise<void> {
    for (let left = length; left > 0;) {
      if (this.rest.length === 0 && !(await this.fill())) throw new Error('it is cut short, or is no tar archive');
      const part = this.rest.subarray(0, left);
      parts?.push(part);
      this.rest = this.rest.subarray(part.length);
      left -= part.length;
    }
  }

  /** Reads to the end, where a decompressor reports a bad checksum. Returns the first `length` bytes. */
  async drain(length: number): Promise<Buffer> {
    let start = this.rest;
    while (await this.fill()) if (start.length < length) start = Buffer.concat([start, this.rest]);
    return start.subarray(0, length);
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }

  private async fill(): Promise<boolean> {
    const next = await this.chunks.next();
    if (next.done) return false;
    this.rest = next.value;
    checkTotalSize((this.total += this.rest.length), this.limits);
    return true;
  }
}
