const OBJECT = /^\s*(\d+)\s+\d+\s+obj/;

/**
 * What is wrong with the offsets by which a printer finds a PDF's objects. Ghostscript and pdf-lib both repair them
 * without notice. The entries of a cross-reference stream are not checked.
 */
export function crossReferenceFault(file: Buffer): string | undefined {
  const bytes = file.subarray(file.indexOf('%PDF-'));
  const textAt = (offset: number, length = 64) => bytes.toString('latin1', offset, offset + length);
  let next = /startxref\s+(\d+)\s+%%EOF[\s\0]*$/.exec(bytes.subarray(-2048).toString('latin1'))?.[1];
  if (next === undefined) return 'there is no startxref';
  for (const seen = new Set<string>(); next !== undefined && !seen.has(next);) {
    seen.add(next);
    const start: number = Number(next);
    if (OBJECT.test(textAt(start))) return undefined;
    const end: number = bytes.indexOf('trailer', Math.min(start, bytes.length));
    if (!/^\s*xref/.test(textAt(start)) || end < 0) return 'startxref or Prev does not point to a table';
    let number = 0;
    for (const [, first, kind] of textAt(start, end - start).matchAll(/(?<!\d)(\d+) +\d+(?: +([nf]))?/g)) {
      if (!kind) number = Number(first);
      else if (kind === 'f' || Number(first) === 0 || Number(OBJECT.exec(textAt(Number(first)))?.[1]) === number)
        number++;
      else return 'an entry does not point to its object';
    }
    next = /\/Prev\s+(\d+)/.exec(textAt(end, 1024).split('startxref')[0] ?? '')?.[1];
  }
  return undefined;
}
