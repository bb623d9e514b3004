import type { Size } from '../../../picture/picture.js';
import { Sheet } from '../../../picture/sheet.js';
import type { Range } from '../../../system/byte-range.js';
import type { ByteReader } from '../../byte-reader.js';
import {
  JBIG_EQUIVALENCES,
  joinPieces,
  offsetOf,
  recordPieces,
  type Piece,
  type PieceRules,
} from '../../codecs/jbig-pieces.js';
import { decodeJbig, JBIG_HEADER_BYTES, jbigSize, type JbigStream } from '../../codecs/jbig.js';
import type { Netpbm } from '../../codecs/netpbm.js';
import type { DecodeContext, Decoder } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, LIMITS, Undecodable, type Equivalences, type PageHeader } from '../../model.js';

/** A part of a page: a JBIG stream, or something that can be drawn without the stack. */
export type PagePart = (JbigStream & { draw(sheet: Sheet, bitmap: Netpbm): void }) | { draw(sheet: Sheet): void };

export type RasterHeader = PageHeader & Required<Pick<PageHeader, 'dots' | 'resolution'>>;

/** foo2zjs notes that printers misbehave if a piece of an image is larger. */
export const MAX_PIECE_BYTES = 65536;
const MAX_STEPS = 300_000;

/** `equivalences` are the language's own, besides those of JBIG. */
export function hostBasedDecoder(
  language: string,
  recognises: Decoder['recognises'],
  read: (input: ByteReader, job: PendingJob) => void,
  equivalences?: Equivalences,
): Decoder {
  return {
    language,
    recognises,
    equivalences: { ...JBIG_EQUIVALENCES, ...equivalences },
    unknownToFormat1: /^(JBIG piece|JBIG marker|place of a dot count|OPL band|zlib piece)$/,
    async decode(input, builder, context) {
      const job = new PendingJob(builder);
      read(input, job);
      await job.finish(context);
    },
  };
}

/** Reads a part of an image. */
export function readPiece(input: ByteReader, length: number): Required<Piece> {
  return { start: input.position, data: input.bytes(length) };
}

/** Keeps settings and pages in their order until the end of the job, so that one container decodes all JBIG streams. */
export class PendingJob {
  private readonly steps: (() => void)[] = [];
  private readonly images: (JbigStream & { stepsBefore: number; draw(bitmap: Netpbm): void })[] = [];
  private pages = 0;

  constructor(readonly builder: JobBuilder) {}

  setting(name: string, value?: string | number | Uint8Array): void {
    this.add(() => this.builder.setting(name, value));
  }

  derived(name: string, value: string, range: Range): void {
    this.add(() => this.builder.derived(name, value, range));
  }

  /** Its value follows from the picture, but the number and places of the counts do not. */
  dotCount(name: string, value: string, range: Range): void {
    this.setting('place of a dot count', name);
    this.derived(name, value, range);
  }

  /** Accounts for bytes that say only how long a piece of an image is, or that there is another. */
  framing(start: number, end?: number): void {
    this.builder.account(JBIG_EQUIVALENCES.pieces, start, end);
  }

  metadata(name: string, value: string, range: Range): void {
    this.add(() => this.builder.metadata(name, value, range));
  }

  /** Joins a JBIG stream and records how it is coded. `rows` is the height that the page's header states. */
  jbig(pieces: Piece[], rules: PieceRules = {}, rows?: number): JbigStream {
    const [jbig, offset] = [joinPieces(pieces), offsetOf(pieces)];
    const { width, height } = jbigSize(jbig, offset);
    if (height !== (rows ?? height)) throw new Invalid('a plane does not have the height of its page', offset);
    const nuls = recordPieces(this.builder, jbig, pieces, rules);
    const options = jbig.toString('hex', 16, JBIG_HEADER_BYTES);
    this.builder.uses('JBIG image', `${width} × ${height}, stripes of ${jbig.readUInt32BE(12)}, options ${options}`);
    if (nuls > 0) this.builder.uses('NULs after a JBIG image', nuls);
    return { jbig, offset };
  }

  /** The paper is rotated to match the raster. Without a paper, the picture has the size of the raster. */
  page(header: RasterHeader, images: PagePart[]): void {
    if (++this.pages > LIMITS.pages) throw new Undecodable(`it has more than ${LIMITS.pages} pages`);
    const { dots, resolution } = header;
    const raster = { width: (dots.width * 72) / resolution.x, height: (dots.height * 72) / resolution.y };
    const paper = header.paper && alongRaster(header.paper, raster);
    let sheet: Sheet | undefined;
    const open = () => (sheet ??= this.builder.sheet(paper ?? raster));
    for (const image of images) {
      if ('jbig' in image)
        this.images.push({ ...image, stepsBefore: this.steps.length, draw: (bitmap) => image.draw(open(), bitmap) });
      else this.add(() => image.draw(open()));
    }
    this.add(() => {
      this.builder.page({ ...header, paper, picture: open().finish() });
      sheet = undefined;
    });
  }

  async finish(context: DecodeContext): Promise<void> {
    let done = 0;
    const runSteps = (end: number) => {
      while (done < end) this.steps[done++]?.();
    };
    await decodeJbig(context, this.images, (bitmap, index) => {
      runSteps(this.images[index]?.stepsBefore ?? 0);
      this.images[index]?.draw(bitmap);
    });
    runSteps(this.steps.length);
  }

  private add(step: () => void): void {
    if (this.images.length === 0) step();
    else if (this.steps.push(step) > MAX_STEPS) throw new Undecodable(`it has more than ${MAX_STEPS} commands`);
  }
}

function alongRaster<Paper extends Size>(paper: Paper, raster: Size): Paper {
  const crosses = (paper.width - paper.height) * (raster.width - raster.height) < 0;
  return crosses ? { ...paper, width: paper.height, height: paper.width } : paper;
}
