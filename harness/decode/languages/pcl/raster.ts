import type { RowPosition } from '../../../picture/picture.js';
import { INKS, scaleInk, type Sheet } from '../../../picture/sheet.js';
import { BLOCK_MODES, expandRow } from '../../codecs/pcl-compression.js';
import { CompressedReader, SeedRow } from '../../codecs/seed-row.js';
import { Undecodable } from '../../model.js';
import type { ColourSetup, Component } from './colour.js';

export interface RasterSetup {
  colour: ColourSetup;
  /** The coarsest of the components'. */
  resolution: { x: number; y: number };
  /** In points. */
  left: number;
  /** In dots. */
  width?: number;
}

/** A plane's place in the order of transfer. An ink of a finer resolution has several lines in a row. */
interface Slot {
  component: Component;
  seeds: SeedRow[];
  plane: number;
  line: number;
}

const MAX_LINES = 8;

export class Raster {
  /** In points. */
  readonly rowHeight: number;
  private readonly slots: Slot[];
  private readonly samples = new SeedRow();
  private readonly rgb = new SeedRow();
  private next = 0;

  constructor(private readonly setup: RasterSetup) {
    this.rowHeight = 72 / setup.resolution.y;
    this.slots = setup.colour.components.flatMap((component) => {
      const lines = (component.resolution ?? setup.resolution).y / setup.resolution.y;
      if (!Number.isInteger(lines) || lines > MAX_LINES) throw new Undecodable('the resolutions do not fit together');
      const { planes, compression } = component;
      // Each line of a row edits the same line of the row before.
      return Array.from({ length: lines }, (_, line) => {
        const seeds = Array.from({ length: planes }, () => new SeedRow(compression === 10 ? 255 : 0));
        return seeds.map((_seed, plane) => ({ component, seeds, plane, line }));
      }).flat();
    });
  }

  get isWithinRow(): boolean {
    return this.next > 0;
  }

  clear(): void {
    for (const { seeds, plane } of this.slots) seeds[plane]?.clear();
    this.next = 0;
  }

  /** Reads one plane of the row at `y`. Returns the number of rows completed. */
  transfer(sheet: Sheet, y: number, mode: number, data: Uint8Array, last: boolean): number {
    const block = BLOCK_MODES[mode];
    if (block) {
      const [slot, ...others] = this.slots;
      if (!slot || others.length > 0) throw new Undecodable(`mode ${mode} in several planes is not decoded`);
      let rows = 0;
      for (const count of block(new CompressedReader(data), slot.seeds[0] as SeedRow)) {
        if (count > 0) this.draw(sheet, slot, y + rows * this.rowHeight, count);
        rows += count;
      }
      return rows;
    }
    this.takePlane(sheet, y, mode, data);
    if (!last) return 0;
    while (this.next < this.slots.length) this.takePlane(sheet, y, mode, data.subarray(0, 0));
    this.next = 0;
    return 1;
  }

  private takePlane(sheet: Sheet, y: number, mode: number, data: Uint8Array): void {
    const slot = this.slots[this.next++];
    if (!slot && data.length > 0) throw new Undecodable('a row has more planes than were configured');
    if (!slot) return;
    expandRow(slot.component.compression ?? mode, data, slot.seeds[slot.plane] as SeedRow);
    if (slot.plane === slot.component.planes - 1) this.draw(sheet, slot, y, 1);
  }

  private draw(sheet: Sheet, { component, seeds, line }: Slot, top: number, rows: number): void {
    const { kind, bits, levels, resolution = this.setup.resolution } = component;
    const dotHeight = 72 / resolution.y;
    const [x, y] = [this.setup.left, top + line * dotHeight];
    const place: RowPosition = { x, y, dotWidth: 72 / resolution.x, dotHeight: dotHeight * rows, rows };
    const width = this.setup.width && Math.ceil((this.setup.width * resolution.x) / this.setup.resolution.x);
    const sent = Math.floor((Math.max(...seeds.map(({ length }) => length)) * 8) / bits);
    // A short row is filled with zeros, which in some colour spaces are not paper.
    const zeroMarks =
      kind === 'palette' ? this.setup.colour.palette[0] !== 0xffffff : kind === 'rgb' && component.compression !== 10;
    const count = zeroMarks ? width || sent : Math.min(sent, width || sent);
    if (count === 0) return;
    const planes = seeds.map((seed) => seed.grow(Math.ceil((count * bits) / 8)));
    const first = planes[0] as Uint8Array;
    if (kind === 'rgb') sheet.addRgb(first, count, place);
    else if (kind === 'cmy') {
      [INKS.cyan, INKS.magenta, INKS.yellow].forEach((ink, offset) =>
        sheet.addSamples(first, { count, offset, stride: 3 }, place, ink),
      );
    } else if (kind === 'palette') sheet.addRgb(this.lookUp(this.merge(planes, bits, count), count), count, place);
    else if (levels === 2) sheet.addBits(first, count, place, kind);
    else sheet.addSamples(this.merge(planes, 1, count), { count }, place, scaleInk(kind, 255 / (levels - 1)));
  }

  /** A byte a dot. The first plane holds the lowest bit. */
  private merge(planes: Uint8Array[], bits: number, count: number): Uint8Array {
    const samples = this.samples.grow(count + 8).fill(0, 0, count + 8);
    const mask = (1 << bits) - 1;
    planes.forEach((bytes, plane) => {
      for (let at = 0; at * 8 < count * bits; at++) {
        const byte = bytes[at] as number;
        if (byte === 0) continue;
        for (let shift = 8 - bits, dot = (at * 8) / bits; shift >= 0; shift -= bits)
          (samples[dot++] as number) |= ((byte >> shift) & mask) << plane;
      }
    });
    return samples;
  }

  private lookUp(indices: Uint8Array, count: number): Uint8Array {
    const [rgb, { palette }] = [this.rgb.grow(count * 3), this.setup.colour];
    for (let dot = 0; dot < count; dot++) {
      const colour = palette[indices[dot] as number] ?? 0;
      rgb[dot * 3] = colour >> 16;
      rgb[dot * 3 + 1] = colour >> 8;
      rgb[dot * 3 + 2] = colour;
    }
    return rgb;
  }
}
