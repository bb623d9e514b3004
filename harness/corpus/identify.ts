import { describeFile, fileKind, KIND_BYTES, type FileKind } from '../system/archives/file-kind.js';
import { isCompression, openTar } from '../system/archives/open-tar.js';
import { readHead } from '../system/read-head.js';
import { SetupError } from '../system/setup-error.js';

const NEXT_STEPS: Partial<Record<FileKind, string>> = {
  pdf: 'Give documents to --docs',
  postscript: 'Give documents to --docs',
  html: 'If it was downloaded, download the raw file',
  lfs: 'Run git lfs pull',
  empty: 'Copy or download it again',
};
const PACKED = /^(tar|gzip|xz|lzma|bzip2|zstd|zip|deb|rpm|7z|rar|cab|szdd|xar|compress|exe)$/;

/** Says what a file is instead of a PPD, and gives the next step. */
export function notPpdMessage(data: Buffer): string {
  const kind = fileKind(data);
  const next = kind && (PACKED.test(kind) ? 'Unpack it, and name the PPDs in it' : NEXT_STEPS[kind]);
  return `it is ${describeFile(data)}, not a PPD. ${next ?? 'Name a PPD, which starts with *PPD-Adobe'}`;
}

/** Whether data starts with a PPD statement or has the header line, in any encoding. */
export function resemblesPpd(head: Buffer): boolean {
  const text = head.toString('latin1', 0, 1 << 14).replaceAll('\0', '');
  return !fileKind(head) && /^[\s\xbb\xbf\xef\xfe\xff]*\*[%A-Z]|\*PPD-Adobe/.test(text);
}

/** The oldest tar format has no magic number, and a damaged archive may not decompress far enough to show it. */
export function mayBeTar(unpacked: Buffer): boolean {
  const kind = fileKind(unpacked);
  return kind ? isCompression(kind) : unpacked.includes(0);
}

/** The start of a file after decompression; of the file itself if that fails. */
export async function unpackedHead(file: string): Promise<Buffer> {
  let head = Buffer.alloc(0);
  try {
    for await (const chunk of openTar(file)) {
      head = Buffer.concat([head, chunk]);
      if (head.length >= KIND_BYTES) break;
    }
    return head;
  } catch (error) {
    if (error instanceof SetupError) throw error;
    return readHead(file, KIND_BYTES);
  }
}
