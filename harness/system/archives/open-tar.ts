import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { readHead } from '../read-head.js';
import { fileKind, KIND_BYTES, type FileKind } from './file-kind.js';
import { decompressXz, throughProgram } from './through-program.js';

const DECOMPRESSORS: Partial<Record<FileKind, (input: Readable) => AsyncIterable<Buffer>>> = {
  // An error reaches the reader through the last stream.
  gzip: (input) => pipeline(input, createGunzip({ chunkSize: 1 << 16 }), () => undefined),
  xz: decompressXz,
  lzma: decompressXz,
  bzip2: (input) => throughProgram('bzip2', ['--decompress'], input),
  zstd: (input) => throughProgram('zstd', ['--decompress', '--memory=1024MB'], input),
};

const AR_MAGIC_BYTES = 8;
const AR_HEADER_BYTES = 60;

/** The plain tar stream of a tar file with any compression, or of a Debian package's files. Both are known by content. */
export async function* openTar(path: string): AsyncGenerator<Buffer> {
  const isDeb = fileKind(await readHead(path, KIND_BYTES)) === 'deb';
  const range = isDeb ? await debDataRange(path) : { start: 0 };
  const kind = fileKind(await readHead(path, KIND_BYTES, range.start));
  const decompress = kind && DECOMPRESSORS[kind];
  const input = createReadStream(path, range);
  try {
    yield* decompress ? decompress(input) : (input as AsyncIterable<Buffer>);
  } finally {
    // The file may still be opening, and nothing else would handle an error from that.
    input.on('error', () => undefined).destroy();
  }
}

export function isCompression(kind: FileKind): boolean {
  return kind in DECOMPRESSORS;
}

/** A .deb is an ar archive: each member has a header with its name and size, and starts at an even offset. */
async function debDataRange(path: string): Promise<{ start: number; end: number }> {
  const fileSize = (await stat(path)).size;
  for (let offset = AR_MAGIC_BYTES; ;) {
    const header = (await readHead(path, AR_HEADER_BYTES, offset)).toString('latin1');
    const [, name, digits] = /^(.{16}).{32}(\d+) *`\n$/s.exec(header) ?? [];
    if (name === undefined) throw new Error('the package has no data.tar, so it is damaged or cut short');
    const [start, size] = [offset + AR_HEADER_BYTES, Number(digits)];
    if (start + size > fileSize) throw new Error('the package is cut short');
    if (name.startsWith('data.tar') && size > 0) return { start, end: start + size - 1 };
    offset = start + size + (size % 2);
  }
}
