import { Invalid, Undecodable } from '../../model.js';

/** Positions are in these units to the inch. */
export const UNITS = 2400;
export const COLOURS = ['black', 'cyan', 'magenta', 'yellow', 'light cyan', 'light magenta', 'photo black'] as const;

/** One pass of the print head. Its data is a series of narrow columns, each with the rows of one colour after another. */
export interface Sweep {
  version: 1 | 2;
  bytes: number;
  /** Of the page, from which the edges are measured. */
  margin: number;
  x: number;
  y: number;
  isRightToLeft: boolean;
  colours: (typeof COLOURS)[number][];
  columns: number;
  columnBytes: number;
  rows: number;
  nozzles: number;
  /** The resolution of the sweep's data. */
  resolution: { x: number; y: number };
  /** The fields that the picture does not show. */
  settings: string;
}

const COLOUR_BYTES = 29;
const MAX_BYTES = 1 << 22;
/** The offsets of the fields that move between the versions, and the format of uncompressed data. */
const LAYOUTS = {
  1: { position: 0, colours: 21, colourMaskBytes: 2, columnBytes: 2, format: 0 },
  2: { position: 1, colours: 27, colourMaskBytes: 4, columnBytes: 4, format: 1 },
};

/** Reads the options of a Print Sweep command. Version 1 describes each colour, and version 2 all of them at once. */
export function parseSweep(options: Buffer): Sweep {
  const version = options[0] === 1 ? 2 : 1;
  const { position, columnBytes, ...layout } = LAYOUTS[version];
  if (options.length < layout.colours + COLOUR_BYTES) throw new Undecodable('a sweep with no colours is not decoded');
  const mask = options.readUIntBE(layout.colours, layout.colourMaskBytes);
  const colours = COLOURS.filter((_, bit) => (mask >> bit) & 1);
  const described = options.subarray(layout.colours + layout.colourMaskBytes);
  const first = described.subarray(0, COLOUR_BYTES);
  const expected = Buffer.concat(version === 1 ? colours.map(() => first) : [first, Buffer.of(0)]);
  const direction = options.readUInt8(position + 13);
  const isKnown = mask > 0 && mask < 2 ** COLOURS.length && direction <= 1 && options[position + 12] === layout.format;
  if (!isKnown || !expected.equals(described) || !first.subarray(0, 8).equals(first.subarray(8, 16)))
    throw new Undecodable('a sweep has a form that is not decoded');

  const word = (index: number) => first.readUInt16BE(16 + 2 * index);
  const [left, right] = [first.readInt32BE(0), first.readInt32BE(4)];
  const [resolution, printed] = [
    { x: word(2), y: word(0) },
    { x: word(3), y: word(1) },
  ];
  const nozzles = word(5) - word(4) + 1;
  const rows = (nozzles * resolution.y) / printed.y;
  const columns = (((right - left) * resolution.x) / UNITS + 1) / (8 * columnBytes);
  const bytes = options.readUInt32BE(position);
  const isWhole = [rows, columns].every((count) => Number.isInteger(count) && count > 0);
  if (!isWhole) throw new Undecodable('a sweep whose edges or nozzles cut a column or a row is not decoded');
  if (bytes !== rows * columns * columnBytes * colours.length)
    throw new Invalid(`the ${bytes} bytes of a sweep do not fit its edges and nozzles`);
  if (bytes > MAX_BYTES) throw new Undecodable(`a sweep of ${bytes} bytes is too large`);
  const margin = options.readInt32BE(position + 8);
  return {
    version,
    bytes,
    margin,
    x: margin + left,
    y: options.readInt32BE(position + 4),
    isRightToLeft: direction === 1,
    colours,
    columns,
    columnBytes,
    rows,
    nozzles,
    resolution,
    settings: [
      `version ${version}`,
      `data at ${resolution.x} × ${resolution.y} dpi`,
      `printed at ${printed.x} × ${printed.y} dpi`,
      `from nozzle ${word(4)}`,
      `alignment ${first.readUInt8(28)}`,
      `options ${options.toString('hex', position + 14, layout.colours)}`,
    ].join(', '),
  };
}
