import type { Ink, RowPosition } from '../../../picture/picture.js';
import type { Piece } from '../../codecs/jbig-pieces.js';
import { JBIG_HEADER_BYTES, jbigSize, type JbigStream } from '../../codecs/jbig.js';
import { Invalid } from '../../model.js';
import type { PagePart, PendingJob, RasterHeader } from './pending-job.js';
import { checkPlanes, colourOf, inkOf, jbigPlane, rowAt, twoBitPainter } from './planes.js';
import type { Chunk } from './zj-chunks.js';
import { headerOf, type ChunkDialect } from './zj-dialects.js';

type Values = Record<string, number | undefined>;

const ALIGNMENT = 4;
const JBIG_HEADER_ITEM = 0x66;
/** Bands have true grey levels, with the low bit first. */
const BAND_LEVELS = [0, 170, 85, 255];

/** The planes of a page of ZjStream or SLX. Each is one JBIG image, or one for each band. */
export class ZjPage {
  private readonly header: RasterHeader;
  private readonly planes: { stream: JbigStream; number?: number }[] = [];
  private readonly bands: PagePart[] = [];
  private readonly banded = new Map<number, { jbigHeader: Buffer; top: number }>();
  private plane?: number;
  private pieces?: Piece[];

  constructor(
    private readonly job: PendingJob,
    private readonly dialect: ChunkDialect,
    private readonly values: Values,
  ) {
    this.header = headerOf(dialect, values);
  }

  /** Returns false if the chunk cannot stand here. */
  read(name: string, chunk: Chunk, values: Values): boolean {
    if (this.pieces && name === 'JBIG data') this.pieces.push(chunk);
    else if (this.pieces && name === 'end of JBIG') {
      const rules = { alignment: ALIGNMENT, maxBytes: this.dialect.maxPieceBytes };
      this.planes.push({ stream: this.job.jbig(this.pieces, rules, this.values['raster height']), number: this.plane });
      this.pieces = undefined;
    } else if (this.pieces) return false;
    else if (name === 'JBIG header' && chunk.data.length === JBIG_HEADER_BYTES) this.pieces = [chunk];
    else if (name === 'start of plane' && this.plane === undefined) this.plane = values.plane ?? 0;
    else if (name === 'end of plane' && this.plane !== undefined) this.plane = undefined;
    else if (name === 'band') this.readBand(chunk, values);
    else return name === 'pause';
    return true;
  }

  end(): void {
    if (this.pieces || this.plane !== undefined) throw new Invalid('a page ends in the middle of a plane');
    const count = this.planes.length + this.banded.size;
    const order = count === 1 ? 'K' : this.dialect.planeOrder;
    const inks = this.planes.map(({ number }, index) => (number ? letterOf(number) : (order[index] ?? '?')));
    if (this.banded.size === 0) checkPlanes(inks.join(''), this.dialect.planeOrder);
    else checkPlanes([...inks, ...[...this.banded.keys()].sort().map(letterOf)].join(''), 'CMYK');
    if ([...this.banded.values()].some(({ top }) => top !== (this.values['raster height'] ?? top)))
      throw new Invalid('the bands of a plane do not add up to its height');
    const planes = this.planes.map(({ stream }, index) => jbigPlane(stream, this.rowAt(0), inkOf(inks[index])));
    this.job.page({ ...this.header, ...colourOf(count) }, [...planes, ...this.bands]);
  }

  private readBand(chunk: Chunk, { plane = 0, 'band height': height }: Values): void {
    const given = chunk.items.find(({ id }) => id === JBIG_HEADER_ITEM)?.value;
    const state = this.banded.get(plane) ?? { jbigHeader: Buffer.alloc(0), top: 0 };
    if (typeof given === 'object') state.jbigHeader = Buffer.from(given.subarray(6, 6 + JBIG_HEADER_BYTES));
    this.banded.set(plane, state);
    if (chunk.data.length === 0) return;
    if (state.jbigHeader.length < JBIG_HEADER_BYTES)
      throw new Invalid('a band comes before its JBIG header', chunk.start);
    if (height !== undefined) state.jbigHeader.writeUInt32BE(height, 8);
    const stream = this.job.jbig([{ data: state.jbigHeader }, chunk], { alignment: ALIGNMENT });
    const [first, ink] = [this.rowAt(state.top), inkOf(letterOf(plane))];
    this.bands.push(this.header.bits === 2 ? greyBand(stream, first, ink) : jbigPlane(stream, first, ink));
    state.top += jbigSize(stream.jbig).height;
  }

  private rowAt(top: number): RowPosition {
    const { 'x offset': left = 0, 'y offset': offset = 0 } = this.values;
    return rowAt(this.header, offset + top, left / (this.header.bits ?? 1));
  }
}

function letterOf(plane: number): string {
  return 'CMYK'[plane - 1] ?? '?';
}

function greyBand(stream: JbigStream, first: RowPosition, ink: Ink): PagePart {
  return {
    ...stream,
    draw(sheet, bitmap) {
      const paint = twoBitPainter(BAND_LEVELS, ink);
      const at = { ...first, dotWidth: 2 * first.dotWidth };
      for (const row of bitmap.rows()) {
        paint(sheet, row, at);
        at.y += at.dotHeight;
      }
    },
  };
}
