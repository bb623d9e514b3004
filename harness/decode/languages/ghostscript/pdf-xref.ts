const OBJECT = /^\s*(\d+)\s+\d+\s+obj/;
const ENTRY = /(?<!\d)(\d+) +(\d+)(?: +([nf])\s*)?/g;

/**
 * Checks the offsets by which a printer finds a PDF's `objects`. Ghostscript and pdf-lib both repair them without notice.
 * A `fault` is a wrong offset, and `oddities` are other breaches of a table's form. The entries of a cross-reference
 * stream are not checked.
 */
export function checkCrossReferences(
  file: Buffer,
  objects: { objectNumber: number; generationNumber: number }[],
): { fault?: string; oddities: string[] } {
  const bytes = file.subarray(file.indexOf('%PDF-'));
  const textAt = (offset: number, length = 64) => bytes.toString('latin1', offset, offset + length);
  const oddities: string[] = [];
  const listed = new Set<string>();
  let [size, highest] = [0, 0];
  let next = /startxref\s+(\d+)\s+%%EOF[\s\0]*$/.exec(bytes.subarray(-2048).toString('latin1'))?.[1];
  if (next === undefined) return { fault: 'there is no startxref', oddities };
  for (const seen = new Set<string>(); next !== undefined && !seen.has(next);) {
    seen.add(next);
    const start: number = Number(next);
    const isStream = /^[^]*?(\/XRef\b|stream|endobj)/.exec(textAt(start, 4096))?.[1] === '/XRef';
    if (OBJECT.test(textAt(start)) && isStream) return { oddities };
    const end: number = bytes.indexOf('trailer', Math.min(start, bytes.length));
    if (!/^\s*xref/.test(textAt(start)) || end < 0)
      return { fault: 'startxref or Prev does not point to a table', oddities };
    const table = textAt(start, end - start);
    let [number, left] = [0, 0];
    for (const [entry, first, second, kind] of table.matchAll(ENTRY)) {
      if (!kind) {
        if (left !== 0) oddities.push('a wrong count of entries');
        [number, left] = [Number(first), Number(second)];
        continue;
      }
      const isUsed = kind === 'n' && Number(first) > 0;
      if (isUsed && Number(OBJECT.exec(textAt(Number(first)))?.[1]) !== number)
        return { fault: 'an entry does not point to its object', oddities };
      if (entry.length !== 20) oddities.push('an entry that is not 20 bytes long');
      if (isUsed) listed.add(`${number} ${Number(second)}`);
      [highest, left] = [Math.max(highest, number++), left - 1];
    }
    if (left !== 0) oddities.push('a wrong count of entries');
    if (/\S/.test(table.replace(ENTRY, '').replace(/xref|%.*/g, ''))) oddities.push('other text in a table');
    const trailer = textAt(end, 1024).split('startxref')[0] ?? '';
    if (trailer.includes('/XRefStm')) return { oddities };
    size ||= Number(/\/Size\s+(\d+)/.exec(trailer)?.[1]);
    next = /\/Prev\s+(\d+)/.exec(trailer)?.[1];
  }
  if (size !== highest + 1) oddities.push('a wrong Size');
  if (objects.some((each) => !listed.has(`${each.objectNumber} ${each.generationNumber}`)))
    oddities.push('an object without an entry');
  return { oddities };
}
