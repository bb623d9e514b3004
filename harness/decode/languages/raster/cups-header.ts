import { decodeText } from '../../setting-text.js';

type Kind = 'text' | 'integer' | 'real';

export const HEADER_BYTES = { version1: 420, later: 1796 };

const integers = (names: string) => names.split(' ').map((name) => [name, 'integer', 1] as const);
const numbered = (name: string, kind: Kind) =>
  Array.from({ length: 16 }, (_, at) => [`${name}${at}`, kind, 1] as const);

/** The page header's fields in order, each with how many values it has. Version 1 ends after `cupsRowStep`. */
const FIELDS: readonly (readonly [string, Kind, number])[] = [
  ['MediaClass', 'text', 1],
  ['MediaColor', 'text', 1],
  ['MediaType', 'text', 1],
  ['OutputType', 'text', 1],
  ...integers('AdvanceDistance AdvanceMedia Collate CutMedia Duplex'),
  ['HWResolution', 'integer', 2],
  ['ImagingBoundingBox', 'integer', 4],
  ...integers('InsertSheet Jog LeadingEdge'),
  ['Margins', 'integer', 2],
  ...integers('ManualFeed MediaPosition MediaWeight MirrorPrint NegativePrint NumCopies Orientation OutputFaceUp'),
  ['PageSize', 'integer', 2],
  ...integers('Separations TraySwitch Tumble cupsWidth cupsHeight cupsMediaType cupsBitsPerColor cupsBitsPerPixel'),
  ...integers('cupsBytesPerLine cupsColorOrder cupsColorSpace cupsCompression cupsRowCount cupsRowFeed cupsRowStep'),
  ['cupsNumColors', 'integer', 1],
  ['cupsBorderlessScalingFactor', 'real', 1],
  ['cupsPageSize', 'real', 2],
  ['cupsImagingBBox', 'real', 4],
  ...numbered('cupsInteger', 'integer'),
  ...numbered('cupsReal', 'real'),
  ...numbered('cupsString', 'text'),
  ['cupsMarkerType', 'text', 1],
  ['cupsRenderingIntent', 'text', 1],
  ['cupsPageSizeName', 'text', 1],
];

/** The fields that are neither zero nor empty. */
export type CupsHeader = Map<string, string | number[]>;

/** `onUnused` gets the offsets of the bytes after the NUL that ends a text. */
export function parseHeader(
  bytes: Buffer,
  littleEndian: boolean,
  onUnused: (start: number, end: number) => void,
): CupsHeader {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const header: CupsHeader = new Map();
  let at = 0;
  const next = (kind: Kind) => {
    const from = (at += 4) - 4;
    return kind === 'real'
      ? Number(view.getFloat32(from, littleEndian).toPrecision(7))
      : view.getInt32(from, littleEndian);
  };
  for (const [name, kind, count] of FIELDS) {
    if (at >= bytes.length) break;
    if (kind === 'text') {
      const [text = ''] = bytes.toString('latin1', at, (at += 64)).split('\0');
      if (text) header.set(name, decodeText(text));
      onUnused(at - 64 + text.length + 1, at);
    } else {
      const values = Array.from({ length: count }, () => next(kind));
      if (values.some((value) => value !== 0)) header.set(name, values);
    }
  }
  return header;
}
