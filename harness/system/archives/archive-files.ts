import { isUtf8 } from 'node:buffer';
import { posix } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { decodeName } from '../file-names.js';
import { readHead } from '../read-head.js';
import { messageOf } from '../setup-error.js';
import { fileKind, KIND_BYTES } from './file-kind.js';
import { openTar } from './open-tar.js';
import { checkMemberSize, checkTotalSize, tarMembers, type TarLimits, type TarMember } from './tar-members.js';

const MAX_LINKS = 40;

/** The files that `wanted` picks in a tar, .deb or zip file. A link has the data of the member that it leads to. */
export async function* archiveFiles(
  file: string,
  wanted: (path: string) => boolean,
  limits: TarLimits,
): AsyncGenerator<{ path: string; data: Buffer }> {
  const isZip = fileKind(await readHead(file, KIND_BYTES)) === 'zip';
  const members = (pick: (path: string) => boolean) =>
    isZip ? zipMembers(file, pick, limits) : tarMembers(openTar(file), pick, limits);
  const normalize = (path: string) => posix.join('/', path).slice(1);
  /** The path that each link leads to. */
  const links = new Map<string, string>();
  for await (const { path, type, linkPath = '', data } of members(wanted)) {
    if (type === 'Link') links.set(normalize(path), normalize(linkPath));
    else if (type === 'SymbolicLink')
      links.set(normalize(path), posix.resolve('/', posix.dirname(path), linkPath).slice(1));
    else yield { path: normalize(path), data };
  }
  if (links.size === 0) return;

  // A link resolves only to another member: nothing outside the archive is read.
  const follow = (path: string, steps = 0): string =>
    links.has(path) && steps < MAX_LINKS ? follow(links.get(path) ?? '', steps + 1) : path;
  const pending = new Map([...links.keys()].map((link) => [link, follow(link)]));
  const targets = new Set(pending.values());
  for await (const { path, linkPath, data } of members((each) => targets.has(normalize(each)))) {
    for (const [link, target] of linkPath ? [] : pending) {
      if (target === normalize(path) && pending.delete(link)) yield { path: link, data };
    }
  }
  for (const [link, target] of pending) throw new Error(`${link} is a link to ${target}, which is not in the archive`);
}

const MADE_ON_UNIX = 3;
const [TYPE_MASK, SYMBOLIC_LINK] = [0o170000, 0o120000];

/** Like `tarMembers`, for a zip file. */
async function* zipMembers(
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
