import type { Ink } from '../../../picture/picture.js';
import { INKS } from '../../../picture/sheet.js';
import { Invalid, Undecodable } from '../../model.js';

/** A part of a raster row: an ink, or colours that come from a palette or directly. */
export interface Component {
  kind: Ink | 'palette' | 'rgb' | 'cmy';
  planes: number;
  /** For a dot in each plane. */
  bits: number;
  levels: number;
  resolution?: { x: number; y: number };
  /** Where the configuration fixes it. */
  compression?: number;
}

export interface ColourSetup {
  space: string;
  bits: number;
  components: Component[];
  /** As 0xRRGGBB. Entries that are missing are black. */
  palette: number[];
}

const INK_OF: Record<string, Ink> = {
  K: INKS.black,
  C: INKS.cyan,
  M: INKS.magenta,
  Y: INKS.yellow,
  c: [0.4, 0, 0],
  m: [0, 0.4, 0],
};
const INK_SETS: Record<number, string> = { 1: 'K', 3: 'CMY', 4: 'KCMY', 6: 'KCMYcm' };
const RGB_PALETTE = [0x000000, 0xff0000, 0x00ff00, 0xffff00, 0x0000ff, 0xff00ff, 0x00ffff, 0xffffff];
const DIRECT = { planes: 1, bits: 24, levels: 256 };

/** ESC *r#U: the number of planes; negative for ink, positive for RGB. */
export function simpleColour(value: number): ColourSetup {
  if (value === 3) return imageData(Buffer.from([0, 0, 3, 8, 8, 8]));
  return inks(Math.abs(value) || 1, () => ({ planes: 1, bits: 1, levels: 2 }));
}

/** ESC *v#W */
export function imageData(data: Buffer): ColourSetup {
  const [space = 0, encoding = 0, indexBits = 0, depth = 0] = data;
  const [cmy, byPlane] = [space === 1, encoding % 2 === 0];
  const name = cmy ? 'CMY' : 'RGB';
  if (data.length >= 6 && space <= 2) {
    if (encoding === 3 && depth === 8)
      return { space: name, bits: 8, components: [{ kind: cmy ? 'cmy' : 'rgb', ...DIRECT }], palette: [] };
    const bits = encoding === 2 ? 3 : indexBits;
    if (encoding < 3 && bits >= 1 && bits <= 8 && (byPlane || 8 % bits === 0)) {
      const [planes, each] = byPlane ? [bits, 1] : [1, bits];
      const components: Component[] = [{ kind: 'palette', planes, bits: each, levels: 2 ** bits }];
      return { space: name, bits: bits === 3 ? 1 : bits, components, palette: defaultPalette(bits, cmy) };
    }
  }
  throw new Undecodable(`the image data configuration ${data.toString('hex', 0, 6)} is not decoded`);
}

/** ESC *g#W */
export function rasterData(data: Buffer): ColourSetup {
  const resolutionAt = (at: number) => {
    const [x, y] = [data.readUInt16BE(at), data.readUInt16BE(at + 2)];
    if (x === 0 || y === 0) throw new Invalid('a colour has no resolution');
    return { x, y };
  };
  if (data[0] === 2) {
    return inks(data.readUInt8(1), (index) => {
      const levels = data.readUInt16BE(6 + index * 6);
      if (levels < 2) throw new Invalid('an ink has fewer than two levels');
      if (levels > 256) throw new Undecodable(`an ink of ${levels} levels is not decoded`);
      return { planes: Math.ceil(Math.log2(levels)), bits: 1, levels, resolution: resolutionAt(2 + index * 6) };
    });
  }
  if (data[0] !== 6 || (data[3] !== 1 && data[3] !== 2))
    throw new Undecodable(`the raster data configuration ${data.toString('hex', 0, 4)} is not decoded`);
  const components = Array.from({ length: data[3] }, (_, index): Component => {
    const at = 4 + index * 8;
    const given = { resolution: resolutionAt(at), compression: data.readUInt8(at + 4) };
    if (given.compression === 10) return { kind: 'rgb', ...DIRECT, ...given };
    if (data[at + 6] !== 1) throw new Undecodable('black of more than one bit beside RGB is not decoded');
    return { kind: INKS.black, planes: 1, bits: 1, levels: 2, ...given };
  });
  const space = components.map(({ kind }) => (kind === 'rgb' ? 'RGB' : 'K')).join('');
  return { space, bits: space === 'K' ? 1 : 8, components, palette: [] };
}

function inks(count: number, describe: (index: number) => Omit<Component, 'kind'>): ColourSetup {
  const space = INK_SETS[count];
  if (!space) throw new Undecodable(`a set of ${count} inks is not decoded`);
  const components = [...space].map((letter, index) => ({ kind: INK_OF[letter] as Ink, ...describe(index) }));
  return { space, bits: Math.max(...components.map(({ planes }) => planes)), components, palette: [] };
}

function defaultPalette(bits: number, cmy: boolean): number[] {
  if (bits === 1) return [0xffffff, 0];
  const palette = bits === 2 ? [...RGB_PALETTE.slice(0, 3), 0xffffff] : RGB_PALETTE;
  return palette.map((colour) => (cmy ? colour ^ 0xffffff : colour));
}
