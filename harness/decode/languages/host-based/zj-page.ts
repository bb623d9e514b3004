import type { Ink, RowPosition } from '../../../picture/picture.js';
import { JBIG_HEADER_BYTES, jbigSize } from '../../codecs/jbig.js';
import { Undecodable } from '../../model.js';
import type { PagePart, PendingJob, RasterHeader } from './pending-job.js';
import { colourOf, inkOf, jbigPlane, rowAt, twoBitPainter } from './planes.js';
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
  private readonly planes: { jbig: Buffer; number?: number }[] = [];
  private readonly bands: PagePart[] = [];
  private readonly banded = new Map<number, { jbigHeader: Buffer; top: number }>();
  private plane?: number;
  private pieces?: Buffer[];

  constructor(
    private readonly job: PendingJob,
    private readonly dialect: ChunkDialect,
    private readonly values: Values,
  ) {
    this.header = headerOf(dialect, values);
  }

  /** Returns false if the chunk cannot stand here. */
  read(name: string, chunk: Chunk, values: Values): boolean {
    if (this.pieces && name === 'JBIG data') this.pieces.push(chunk.data);
    else if (this.pieces && name === 'end of JBIG') {
      this.planes.push({ jbig: this.job.jbig(this.pieces, ALIGNMENT), number: this.plane });
      this.pieces = undefined;
    } else if (this.pieces) return false;
    else if (name === 'JBIG header' && chunk.data.length === JBIG_HEADER_BYTES) this.pieces = [chunk.data];
    else if (name === 'start of plane') this.plane = values.plane;
    else if (name === 'end of plane') this.plane = undefined;
    else if (name === 'band') this.readBand(chunk, values);
    else return false;
    return true;
  }

  end(): void {
    const count = this.planes.length + this.banded.size;
    if (this.pieces || (count !== 1 && count !== 4)) throw new Undecodable('a page does not have one or four planes');
    const order = count === 1 ? 'K' : this.dialect.planeOrder;
    const planes = this.planes.map(({ jbig, number }, index) =>
      jbigPlane(jbig, this.rowAt(0), number ? numberedInk(number) : inkOf(order[index])),
    );
    this.job.page({ ...this.header, ...colourOf(count) }, [...planes, ...this.bands]);
  }

  private readBand({ items, data }: Chunk, { plane = 0, 'band height': height }: Values): void {
    const given = items.find(({ id }) => id === JBIG_HEADER_ITEM)?.value;
    const state = this.banded.get(plane) ?? { jbigHeader: Buffer.alloc(0), top: 0 };
    if (typeof given === 'object') state.jbigHeader = Buffer.from(given.subarray(6, 6 + JBIG_HEADER_BYTES));
    this.banded.set(plane, state);
    if (data.length === 0) return;
    if (height !== undefined) state.jbigHeader.writeUInt32BE(height, 8);
    const jbig = this.job.jbig([state.jbigHeader, data], ALIGNMENT);
    const [first, ink] = [this.rowAt(state.top), numberedInk(plane)];
    this.bands.push(this.header.bits === 2 ? greyBand(jbig, first, ink) : jbigPlane(jbig, first, ink));
    state.top += jbigSize(jbig).height;
  }

  private rowAt(top: number): RowPosition {
    const { 'x offset': left = 0, 'y offset': offset = 0 } = this.values;
    return rowAt(this.header, offset + top, left / (this.header.bits ?? 1));
  }
}

function numberedInk(plane: number): Ink {
  return inkOf('CMYK'[plane - 1]);
}

function greyBand(jbig: Buffer, first: RowPosition, ink: Ink): PagePart {
  return {
    jbig,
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
