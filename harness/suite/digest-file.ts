import type { DigestRow } from '../model/expectation.js';
import { byBytes } from '../system/byte-order.js';
import { SetupError } from '../system/setup-error.js';
import { readRows, type TextRow } from '../system/text/text-file.js';

/** By `rowKey`. */
export type DigestTable = Map<string, DigestRow>;

const PLAIN_ROW = /^([^\t]*?\S)\s+([0-9a-f]{16}|[0-9a-f]{32})(?:\s+(\d+))?$/i;
const OPTION_ROW = /^([^\t]*?\S)\s+([0-9a-f]{16}|[0-9a-f]{32})\s+(\d+)\s+(\S.*)$/i;

export function rowKey(ppd: string, options: string): string {
  return `${ppd}\t${options}`;
}

/** A missing file has no rows. A row that cannot be read is an error, since its case would go unverified. */
export async function readDigestFile(path: string, kind: 'plain' | 'options' = 'plain'): Promise<DigestTable> {
  const table: DigestTable = new Map();
  for (const line of await readRows(path)) {
    const row = parseRow(line, kind);
    const key = rowKey(row.ppd, row.options);
    const earlier = table.get(key);
    if (earlier && earlier.digest !== row.digest) {
      throw new SetupError(
        `${line.place}: a second digest for ${row.ppd}. Delete both rows, and record it again with -u.`,
      );
    }
    table.set(key, row);
  }
  return table;
}

export function formatDigestFile(rows: Iterable<DigestRow>): string {
  return [...rows]
    .sort((a, b) => byBytes(a.ppd, b.ppd) || byBytes(a.options, b.options))
    .map(
      ({ ppd, digest, size, options }) => `${[ppd, digest, size ?? '', escapeOptions(options)].join('\t').trimEnd()}\n`,
    )
    .join('');
}

function parseRow({ text, place }: TextRow, kind: 'plain' | 'options'): DigestRow {
  const [, ppd, digest, size, options = ''] = (kind === 'plain' ? PLAIN_ROW : OPTION_ROW).exec(text) ?? [];
  // Two rows that lost the line end between them would read as one with a strange name.
  if (!ppd || !digest || /\s[0-9a-f]{16}/i.test(ppd) || /^["']|[,;"']$/.test(ppd)) {
    const columns = `a PPD's name, a digest of 16 or 32 hex digits and a size${kind === 'plain' ? '' : ', then options'}`;
    throw new SetupError(`${place}: expected ${columns}, but got "${text.slice(0, 200)}". Fix or delete the row.`);
  }
  return {
    ppd,
    digest: digest.toLowerCase(),
    size: size ? Number(size) : undefined,
    options: unescapeOptions(options),
  };
}

function escapeOptions(text: string): string {
  return text.replace(/[\0-\x1f%#]| $/g, (character) => `%${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

function unescapeOptions(text: string): string {
  return text.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}
