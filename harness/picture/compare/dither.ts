import type { Strip } from './strips.js';

// In dots at 300 dpi.
const RADIUS = 20;
const TILE = 16;
const MAX_SPECK_AREA = 20;
/** In pixels. With half a tile, it must fit in a strip's margin. */
const MAX_RADIUS = 44;
/** Text has a few specks too: full stops, commas and the dots of letters. */
const MIN_SPECKS = 4;
const MIN_SHARED_EDGES = 0.7;
const FRAME = 0;
const VISITED = 1;
const LIGHT = 2;
const DARK = 3;

/** Describes the area around a pixel of two strips. The pixels of one tile share an answer, which is computed once. */
export class Neighbourhood {
  private readonly radius: number;
  private readonly tile: number;
  readonly maxSpeckArea: number;
  private readonly side: number;
  private readonly pixels: Uint8Array;
  private readonly dithered: Map<number, boolean>[] = [];
  private readonly specks: Map<number, number>[] = [];
  private readonly matching = new Map<number, boolean>();

  constructor(
    private readonly a: Strip,
    private readonly b: Strip,
  ) {
    const scale = Math.max(a.dpi / 300, 1, Math.min(2, a.dot.width, a.dot.height));
    this.radius = Math.min(MAX_RADIUS, Math.round(RADIUS * scale));
    this.tile = scale < 1.5 ? TILE : 2 * TILE;
    this.maxSpeckArea = MAX_SPECK_AREA * scale ** 2;
    this.side = 2 * this.radius + 3;
    this.pixels = new Uint8Array(this.side ** 2).fill(FRAME);
  }

  /** A level between the two sides at this pixel. */
  levelAt(at: number): number {
    return (((this.a.ink[at] as number) + (this.b.ink[at] as number)) >> 6) * 32 + 16;
  }

  /** Whether either side has many small specks here, darker or lighter than `levelAt`. */
  isDithered(at: number): boolean {
    const level = this.levelAt(at);
    return this.forTile((this.dithered[level] ??= new Map<number, boolean>()), at, (middle) =>
      [this.a, this.b].some((strip) => this.specksOf(strip, middle, level, MIN_SPECKS).length === MIN_SPECKS),
    );
  }

  /** The area of the dither's larger specks here, in pixels. The few largest are left out, since they may be text. */
  speckArea(at: number): number {
    const level = this.levelAt(at);
    return this.forTile((this.specks[level] ??= new Map<number, number>()), at, (middle) => {
      const areaIn = (strip: Strip) => this.specksOf(strip, middle, level).sort((p, q) => q - p)[MIN_SPECKS - 1] ?? 0;
      return Math.max(areaIn(this.a), areaIn(this.b));
    });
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

  private forTile<T>(known: Map<number, T>, at: number, compute: (middle: number) => T): T {
    const { stride } = this.a;
    const centred = (position: number) => position - (position % this.tile) + this.tile / 2;
    const middle = centred(Math.floor(at / stride)) * stride + centred(at % stride);
    let answer = known.get(middle);
    if (answer === undefined) known.set(middle, (answer = compute(middle)));
    return answer;
  }

  private specksOf(strip: Strip, middle: number, level: number, limit = Infinity): number[] {
    return findSpecks(this.window(strip, middle, level), this.side, this.maxSpeckArea, limit);
  }

  /** The square around `middle`, in a frame of one pixel. Each call overwrites the previous result. */
  private window({ ink, stride }: Strip, middle: number, level: number): Uint8Array {
    const { pixels, side } = this;
    for (let y = 1, from = middle - this.radius * (stride + 1) - 1; y < side - 1; y++, from += stride)
      for (let x = 1; x < side - 1; x++) pixels[y * side + x] = (ink[from + x] as number) > level ? DARK : LIGHT;
    return pixels;
  }
}

/** The pixels of the area that `findSpecks` is filling. */
const area = new Int32Array((2 * MAX_RADIUS + 1) ** 2);

/** The sizes of up to `limit` small areas of dark or of light pixels that do not touch the frame. Overwrites `pixels`. */
function findSpecks(pixels: Uint8Array, side: number, maxArea: number, limit: number): number[] {
  const sizes: number[] = [];
  for (let start = 0; start < pixels.length && sizes.length < limit; start++) {
    const kind = pixels[start];
    if (kind === VISITED || kind === FRAME) continue;
    let size = 1;
    let touchesFrame = false;
    area[0] = start;
    pixels[start] = VISITED;
    for (let next = 0; next < size; next++) {
      const pixel = area[next] as number;
      for (let row = pixel - side; row <= pixel + side; row += side) {
        for (let near = row - 1; near <= row + 1; near++) {
          const found = pixels[near];
          if (found === kind) {
            pixels[near] = VISITED;
            area[size++] = near;
          } else if (found === FRAME) touchesFrame = true;
        }
      }
    }
    if (!touchesFrame && size <= maxArea) sizes.push(size);
  }
  return sizes;
}
