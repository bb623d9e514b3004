/** How much of a file `fileKind` looks at. */
export const KIND_BYTES = 512;

/** The first match wins. A tar archive starts with a member's name, which could look like anything, so it is first. */
const KINDS = [
  ['tar', /^.{257}ustar(\0| {2}\0)/s, 'a tar archive'],
  ['gzip', /^\x1f\x8b/, 'gzip data'],
  ['xz', /^\xfd7zXZ\0/, 'xz data'],
  ['lzma', /^\x5d\0\0/, 'lzma data'],
  ['bzip2', /^BZh[1-9]/, 'bzip2 data'],
  ['zstd', /^(\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/, 'zstd data'],
  ['zip', /^PK(\x03\x04|\x05\x06|\x07\x08)/, 'a zip archive'],
  ['deb', /^!<arch>\ndebian-binary/, 'a Debian package'],
  ['rpm', /^\xed\xab\xee\xdb/, 'an RPM package'],
  ['7z', /^7z\xbc\xaf/, 'a 7-Zip archive'],
  ['rar', /^Rar!\x1a/, 'a RAR archive'],
  ['cab', /^MSCF\0/, 'a Windows cabinet archive'],
  ['szdd', /^SZDD\x88/, "data packed by Windows's compress.exe"],
  ['xar', /^xar!/, 'a macOS installer package'],
  ['compress', /^\x1f\x9d/, 'data packed by compress (.Z)'],
  ['exe', /^MZ.*\0/s, 'a Windows program'],
  ['ole', /^\xd0\xcf\x11\xe0/, 'a Windows installer or an Office document'],
  ['elf', /^\x7fELF/, 'a program'],
  ['script', /^#!/, 'a script'],
  ['pdf', /^%PDF-/, 'a PDF document'],
  ['postscript', /^%!/, 'a PostScript document'],
  ['pjl', /^\x1b%-12345X/, 'a print job'],
  ['rtf', /^\{\\rtf/, 'an RTF document'],
  ['image', /^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/, 'an image'],
  ['html', /^(\xef\xbb\xbf)?\s*<(!doctype html|html)/i, 'an HTML page'],
  ['xml', /^(\xef\xbb\xbf)?\s*<\?xml/, 'an XML document'],
  ['lfs', /^version https:\/\/git-lfs/, 'a Git LFS pointer'],
  ['empty', /^$/, 'an empty file'],
] as const;

export type FileKind = (typeof KINDS)[number][0];

export function fileKind(head: Buffer): FileKind | undefined {
  return matchOf(head)?.[0];
}

/** For messages: "a PDF document". */
export function describeFile(head: Buffer): string {
  return matchOf(head)?.[2] ?? (head.subarray(0, KIND_BYTES).includes(0) ? 'binary data' : 'plain text');
}

function matchOf(head: Buffer) {
  const start = head.toString('latin1', 0, KIND_BYTES);
  return KINDS.find(([, pattern]) => pattern.test(start));
}
