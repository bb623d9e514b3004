import type { Detail } from './model.js';

/** Rows of one channel of a page, with a margin on every side. */
export interface Strip extends Pick<Detail, 'dpi' | 'dot'> {
  ink: Uint8Array;
  stride: number;
}

// In dots at 300 dpi.
const RADIUS = 20;
const TILE = 16;
const MAX_SPECK_AREA = 20;
/** In pixels. With half a tile, it must fit in a strip's margin. */
const MAX_RADIUS = 44;
/** Text has a few specks too: full stops, commas and the dots of letters. */
const MIN_SPECKS = 4;
const MIN_SHARED_EDGES = 0.7;
const [VISITED, LIGHT, DARK] = [0, 1, 2];

/** Describes the area around a pixel of two strips. The pixels of one tile share an answer, which is computed once. */
export class Neighbourhood {
  private readonly radius: number;
  private readonly tile: number;
  private readonly maxSpeckArea: number;
  private readonly dithered: Map<number, boolean>[] = [];
  private readonly matching = new Map<number, boolean>();

  constructor(
    private readonly a: Strip,
    private readonly b: Strip,
  ) {
    const scale = Math.max(a.dpi / 300, 1, Math.min(2, a.dot.width, a.dot.height));
    this.radius = Math.min(MAX_RADIUS, Math.round(RADIUS * scale));
    this.tile = scale < 1.5 ? TILE : 2 * TILE;
    this.maxSpeckArea = MAX_SPECK_AREA * scale ** 2;
  }

  /** Whether either side has many small specks here, darker or lighter than a level between the two at this pixel. */
  isDithered(at: number): boolean {
    const step = ((this.a.ink[at] as number) + (this.b.ink[at] as number)) >> 6;
    const level = step * 32 + 16;
    return this.forTile((this.dithered[step] ??= new Map<number, boolean>()), at, (middle) =>
      [this.a, this.b].some((strip) =>
        hasSpecks(this.window(strip, middle, level), 2 * this.radius + 1, this.maxSpeckArea),
      ),
    );
  }

  /** Whether most edges here are in the very same place on both sides, as they are if the dither has not changed. */
  mostlyMatches(at: number): boolean {
    return this.forTile(this.matching, at, (middle) => {
      const [first, second, { radius }] = [this.a.ink, this.b.ink, this];
      let [both, either] = [0, 0];
      for (let y = -radius; y <= radius; y += 2) {
        for (let near = middle + y * this.a.stride - radius, end = near + 2 * radius; near < end; near++) {
          const p = ((first[near] as number) >> 6) - ((first[near + 1] as number) >> 6);
          const q = ((second[near] as number) >> 6) - ((second[near + 1] as number) >> 6);
          if (p !== 0 || q !== 0) either++;
          if (p !== 0 && p === q) both++;
        }
      }
      return both > either * MIN_SHARED_EDGES;
    });
  }

  private forTile(known: Map<number, boolean>, at: number, compute: (middle: number) => boolean): boolean {
    const { stride } = this.a;
    const centred = (position: number) => position - (position % this.tile) + this.tile / 2;
    const middle = centred(Math.floor(at / stride)) * stride + centred(at % stride);
    let answer = known.get(middle);
    if (answer === undefined) known.set(middle, (answer = compute(middle)));
    return answer;
  }

  private window({ ink, stride }: Strip, middle: number, level: number): Uint8Array {
    const side = 2 * this.radius + 1;
    const pixels = new Uint8Array(side * side);
    for (let y = 0, from = middle - this.radius * (stride + 1); y < side; y++, from += stride)
      for (let x = 0; x < side; x++) pixels[y * side + x] = (ink[from + x] as number) > level ? DARK : LIGHT;
    return pixels;
  }
}

/** Counts small connected areas of dark or of light pixels that do not touch the square's edge. Overwrites `pixels`. */
function hasSpecks(pixels: Uint8Array, side: number, maxArea: number): boolean {
  for (let start = 0, specks = 0; start < pixels.length; start++) {
    const kind = pixels[start];
    if (kind === VISITED) continue;
    const area = [start];
    let touchesEdge = false;
    pixels[start] = VISITED;
    for (const pixel of area) {
      const x = pixel % side;
      const y = (pixel - x) / side;
      touchesEdge ||= x === 0 || y === 0 || x === side - 1 || y === side - 1;
      for (let row = Math.max(0, y - 1); row <= Math.min(side - 1, y + 1); row++) {
        for (let near = row * side + Math.max(0, x - 1); near <= row * side + Math.min(side - 1, x + 1); near++) {
          if (pixels[near] !== kind) continue;
          pixels[near] = VISITED;
          area.push(near);
        }
      }
    }
    if (!touchesEdge && area.length <= maxArea && ++specks >= MIN_SPECKS) return true;
  }
  return false;
}
