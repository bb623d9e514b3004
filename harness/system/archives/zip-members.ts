import { isUtf8 } from 'node:buffer';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { decodeName } from '../file-names.js';
import { messageOf } from '../setup-error.js';
import { checkMemberSize, checkTotalSize, type TarLimits, type TarMember } from './tar-members.js';

const MADE_ON_UNIX = 3;
const [TYPE_MASK, SYMBOLIC_LINK] = [0o170000, 0o120000];

/** Like `tarMembers`, for a zip file. */
export async function* zipMembers(
  file: string,
  wanted: (path: string) => boolean,
  limits: TarLimits,
): AsyncGenerator<TarMember> {
  const { default: yauzl } = await import('yauzl');
  const zip = await yauzl.openPromise(file, { decodeStrings: false, autoClose: false }).catch((error: unknown) => {
    throw new Error(`the zip archive is damaged or cut short (${messageOf(error)})`);
  });
  try {
    let total = 0;
    for await (const entry of zip.eachEntry()) {
      const isUnix = entry.versionMadeBy >> 8 === MADE_ON_UNIX;
      // Windows writes names in a DOS code page, which the library decodes.
      const path =
        isUnix || isUtf8(entry.fileNameRaw)
          ? decodeName(entry.fileNameRaw).replaceAll('\\', '/')
          : yauzl.getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false);
      if (path.endsWith('/') || !wanted(path)) continue;
      if (entry.isEncrypted()) throw new Error(`${path} needs a password; unpack the archive with unzip`);
      if (!entry.canDecodeFileData())
        throw new Error(`${path} is compressed by another method than deflate; unpack the archive with unzip`);
      checkMemberSize(path, entry.uncompressedSize, limits);
      checkTotalSize((total += entry.uncompressedSize), limits);
      const data = await buffer(await zip.openReadStreamPromise(entry));
      if (crc32(data) !== entry.crc32) throw new Error(`${path} is damaged: its checksum is wrong`);
      const isLink = isUnix && ((entry.externalFileAttributes >>> 16) & TYPE_MASK) === SYMBOLIC_LINK;
      yield isLink ? { path, type: 'SymbolicLink', linkPath: decodeName(data), data } : { path, type: 'File', data };
    }
  } finally {
    zip.close();
  }
}

/** Taken from gzip's trailer, since `zlib.crc32` needs Node 20.15. */
function crc32(data: Buffer): number {
  const packed = gzipSync(data, { level: 0 });
  return packed.readUInt32LE(packed.length - 8);
}
