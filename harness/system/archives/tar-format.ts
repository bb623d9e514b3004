import { Header, Pax, type HeaderData } from 'tar';
import { decodeName } from '../file-names.js';
import { orUndefined } from '../or-undefined.js';

export const TAR_BLOCK = 512;
export const TAR_END = Buffer.alloc(2 * TAR_BLOCK);

/** A member's header, after an extended header if a name does not fit. */
export function tarHeader(fields: HeaderData): Buffer {
  const block = Buffer.alloc(TAR_BLOCK);
  const needsPax = new Header(fields).encode(block);
  const { path, linkpath } = fields;
  return needsPax ? Buffer.concat([new Pax({ path, linkpath }).encode(), block]) : block;
}

/** The zeros that follow a member's data. */
export function tarPadding(size: number): Buffer {
  return Buffer.alloc(-size & (TAR_BLOCK - 1));
}

export interface TarFields {
  path: string;
  linkPath: string;
  size: number;
}

/** Undefined for a block that is no header. Names are read here, since the library loses bytes that are not UTF-8. */
export function parseTarHeader(block: Buffer): (TarFields & { type: Header['type']; mode: number }) | undefined {
  const header = orUndefined(() => new Header(block));
  if (!header?.cksumValid) return undefined;
  const prefix = block.toString('latin1', 257, 263) === 'ustar\0' ? nameIn(block.subarray(345, 500)) : '';
  return {
    type: header.type,
    mode: header.mode ?? 0o644,
    size: header.size ?? 0,
    path: (prefix && `${prefix}/`) + nameIn(block.subarray(0, 100)),
    linkPath: nameIn(block.subarray(157, 257)),
  };
}

/** Parsers for the header types whose data describes the next member. */
export const TAR_EXTENSIONS: Partial<Record<Header['type'], (data: Buffer) => Partial<TarFields>>> = {
  ExtendedHeader: paxFields,
  OldExtendedHeader: paxFields,
  GlobalExtendedHeader: () => ({}),
  NextFileHasLongPath: (data) => ({ path: nameIn(data) }),
  NextFileHasLongLinkpath: (data) => ({ linkPath: nameIn(data) }),
};

/** Each record is `LENGTH KEY=VALUE\n`, where the length counts the whole record. */
function paxFields(data: Buffer): Partial<TarFields> {
  const fields: Partial<TarFields> = {};
  for (let rest = data; rest.length > 0 && rest[0] !== 0;) {
    const [start = '', digits, key] = /^(\d+) ([^=]*)=/.exec(rest.toString('latin1', 0, 1024)) ?? [];
    const length = Number(digits);
    if (!(length > start.length && length <= rest.length)) throw new Error('an extended tar header is damaged');
    const value = nameIn(rest.subarray(start.length, length - 1));
    if (key === 'path') fields.path = value;
    if (key === 'linkpath') fields.linkPath = value;
    if (key === 'size' && /^\d+$/.test(value)) fields.size = Number(value);
    if (key?.startsWith('GNU.sparse.')) throw new Error('it holds a sparse file; pack it without --sparse');
    rest = rest.subarray(length);
  }
  return fields;
}

function nameIn(field: Buffer): string {
  const end = field.indexOf(0);
  return decodeName(end < 0 ? field : field.subarray(0, end));
}
