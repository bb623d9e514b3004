import type { Rgb } from '../../../picture/vector/canvas.js';
import type { ImageSetup } from '../../../picture/vector/image-setup.js';
import { Image } from '../../../picture/vector/image.js';
import { Invalid, LIMITS, Undecodable } from '../../model.js';
import { COPY, MASK, type Colours } from './colours.js';
import { numbersOf, type EscPageCommand } from './commands.js';
import type { Surface } from './surface.js';

type Format = Pick<ImageSetup, 'bits' | 'channels' | 'palette'>;
interface Bitmap {
  width: number;
  height: number;
  data: Buffer;
}

const BITMAP: Format = { bits: 1, channels: 1, palette: [255, 0] };
const INDEX_BITS: Record<number, number> = { 201: 1, 203: 4, 204: 8 };
const MAX_BITMAP_BYTES = LIMITS.rowBytes * 4;
const MAX_STORED_BYTES = 1 << 27;
/** Ghostscript's numbers for stored bitmaps end here. */
const MAX_ID = 1023;
/** The commands that give an image's rows and end it, by the one that starts it. */
const SEQUELS: Record<string, string[]> = { srI: ['u{I', 'erI'], scrI: ['cu{I', 'ecrI'] };
/** Ghostscript sends these only without compression, which might apply to them. */
const UNCOMPRESSED = ['db{F', 'db{I', 'u{I', 'cu{I'];

/** Draws images and bitmaps at the cursor. */
export class ImageCommands {
  /** Where a page's cursor starts is not known. */
  readonly cursor: [x: number, y: number] = [NaN, NaN];
  private compression = 0;
  private readonly stored = new Map<string, Bitmap>();
  private storedBytes = 0;
  /** The only commands that may come before the current image has ended. */
  sequels?: string[];
  private open?: { rowBytes: number; rowsLeft: number; add(row: Buffer): void };

  constructor(
    private readonly colours: Colours,
    private readonly surface: () => Surface,
  ) {}

  /** Returns false if the command is not about images. */
  apply(command: EscPageCommand): boolean {
    const { name } = command;
    if (this.compression && UNCOMPRESSED.includes(name))
      throw new Undecodable(`GS ${name} with compression cannot be drawn`);
    const action = this.actions[name];
    action?.(command);
    this.sequels ??= SEQUELS[name];
    return action !== undefined;
  }

  private readonly actions: Record<string, (command: EscPageCommand) => unknown> = {
    X: (command) => ([this.cursor[0] = 0] = numbersOf(command, /^(-?\d+)$/)),
    Y: (command) => ([this.cursor[1] = 0] = numbersOf(command, /^(-?\d+)$/)),
    bcI: (command) => ([this.compression = 0] = numbersOf(command, /^([03])$/)),
    'bi{I': (command) => {
      const [width = 0, height = 0] = numbersOf(command, /^\d+;(\d+);(\d+);0$/);
      const data = this.compression ? unpack(command.data, Math.ceil(width / 8) * height) : command.data;
      this.draw({ width, height, data }, this.colours.image);
    },
    'db{F': (command) => this.store(command, 'F'),
    'db{I': (command) => this.store(command, 'I'),
    dbF: ({ text }) => this.draw(this.stored.get(`F${text}`), this.colours.text),
    dbI: ({ text }) => this.draw(this.stored.get(`I${text}`), this.colours.image),
    srI: (command) => this.scaled(numbersOf(command, /^5;(\d+);(\d+);(\d+);(\d+);0$/), BITMAP, MASK),
    scrI: (command) => {
      const form = /^(?:1;1;1;0;10|2;(102|20[134]);(\d);0);(\d+);(\d+);(\d+);(\d+);0$/;
      const [kind = NaN, id = 0, ...sizes] = numbersOf(command, form);
      if (Number.isNaN(kind)) return this.scaled(sizes, { bits: 8, channels: 1 }, COPY);
      const [bits, palette] = [INDEX_BITS[kind], this.colours.palettes.get(id)];
      if (bits && palette?.length !== 2 ** bits) throw new Invalid(`an image lacks its palette, number ${id}`);
      this.scaled(sizes, bits ? { bits, channels: 1, palette } : { bits: 8, channels: 3 }, this.colours.imageOperation);
    },
    'u{I': (command) => this.addRows(command.data, numbersOf(command, /^\d+;(\d+)$/)[0]),
    'cu{I': (command) => this.addRows(command.data, numbersOf(command, /^\d+;(\d+)$/)[0]),
    erI: (command) => this.end(command),
    ecrI: (command) => this.end(command),
  };

  private store(command: EscPageCommand, kind: string): void {
    const [id = 0, width = 0, height = 0] = numbersOf(command, /^\d+;(\d+);(\d+);(\d+);0$/);
    if (id > MAX_ID) throw new Undecodable(`a bitmap with a number over ${MAX_ID} cannot be drawn`);
    if (command.data.length !== Math.ceil(width / 8) * height) throw new Invalid('a bitmap does not fit its size');
    this.storedBytes += command.data.length - (this.stored.get(`${kind}${id}`)?.data.length ?? 0);
    if (this.storedBytes > MAX_STORED_BYTES) throw new Undecodable('too many bitmaps are stored');
    this.stored.set(`${kind}${id}`, { width, height, data: Buffer.from(command.data) });
  }

  private draw(bitmap: Bitmap | undefined, colour: Rgb): void {
    if (!bitmap) throw new Invalid('a bitmap is drawn that was not stored');
    const { width, height, data } = bitmap;
    // The lp8000 device sends empty rows.
    if (width === 0 && data.length === 0) return;
    this.begin({ ...BITMAP, width, height, size: this.surface().sizeOfDots(width, height) }, MASK, colour);
    this.addRows(data, height);
  }

  private scaled([width = 0, height = 0, across = 0, down = 0]: number[], format: Format, rop: number): void {
    this.begin({ ...format, width, height, size: this.surface().sizeOfDots(across, down) }, rop, this.colours.image);
  }

  private begin(parts: Format & Pick<ImageSetup, 'width' | 'height' | 'size'>, rop: number, colour: Rgb): void {
    if (this.cursor.includes(NaN)) throw new Undecodable('an image before a position cannot be drawn');
    const surface = this.surface();
    const paint = { colour, rop, clip: surface.clip };
    const setup = { ...parts, corner: surface.place(...this.cursor), transparent: false, paint };
    const image = parts.height === 1 ? undefined : new Image(surface.canvas, setup);
    this.open = {
      rowBytes: Math.ceil((parts.width * parts.bits * parts.channels) / 8),
      rowsLeft: parts.height,
      add: (row) => (image ? image.add(row) : surface.addRow(setup, row)),
    };
  }

  private addRows(data: Buffer, rows = 0): void {
    const { open } = this;
    if (!open || rows > open.rowsLeft || data.length !== rows * open.rowBytes)
      throw new Invalid('the rows of an image do not fit its size');
    for (let at = 0; at < data.length; at += open.rowBytes) open.add(data.subarray(at, at + open.rowBytes));
    if ((open.rowsLeft -= rows) === 0) this.open = undefined;
  }

  /** Ghostscript also ends images that it never started. */
  private end(command: EscPageCommand): void {
    numbersOf(command, /^$/);
    if (this.open) throw new Invalid('an image ends before its last row');
    this.sequels = undefined;
  }
}

/** Two equal bytes are followed by the number of further copies. */
function unpack(data: Buffer, size: number): Buffer {
  if (size > data.length * 86) throw new Invalid('a bitmap is too large for its data');
  if (size > MAX_BITMAP_BYTES) throw new Undecodable('a bitmap is too large');
  const out = Buffer.allocUnsafe(size);
  let length = 0;
  for (let at = 0; at < data.length && length <= size;) {
    const byte = data[at++] as number;
    let count = 1;
    if (data[at] === byte) [count, at] = [data.readUInt8(at + 1) + 2, at + 2];
    while (count-- > 0) out[length++] = byte;
  }
  if (length !== size) throw new Invalid('the runs of a bitmap do not fit its size');
  return out;
}
