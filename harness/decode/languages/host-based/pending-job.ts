import type { Size } from '../../../picture/picture.js';
import { Sheet } from '../../../picture/sheet.js';
import type { Range } from '../../../system/byte-range.js';
import { decodeJbig, JBIG_HEADER_BYTES, jbigLength, jbigSize } from '../../codecs/jbig.js';
import type { Netpbm } from '../../codecs/netpbm.js';
import type { DecodeContext } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { LIMITS, Undecodable, type PageHeader } from '../../model.js';

/** A part of a page: a JBIG stream, or something that can be drawn without the stack. */
export type PagePart = { jbig: Buffer; draw(sheet: Sheet, bitmap: Netpbm): void } | { draw(sheet: Sheet): void };

export type RasterHeader = PageHeader & Required<Pick<PageHeader, 'dots' | 'resolution'>>;

const MAX_STEPS = 300_000;

/** Keeps settings and pages in their order until the end of the job, so that one container decodes all JBIG streams. */
export class PendingJob {
  private readonly steps: (() => void)[] = [];
  private readonly images: { jbig: Buffer; stepsBefore: number; draw(bitmap: Netpbm): void }[] = [];
  private pages = 0;

  constructor(readonly builder: JobBuilder) {}

  setting(name: string, value?: string | number | Uint8Array): void {
    this.add(() => this.builder.setting(name, value));
  }

  derived(name: string, value: string, range: Range): void {
    this.add(() => this.builder.derived(name, value, range));
  }

  metadata(name: string, value: string, range: Range): void {
    this.add(() => this.builder.metadata(name, value, range));
  }

  /** Joins a JBIG stream and records how it is coded. Padding up to a multiple of `alignment` follows from its length. */
  jbig(pieces: Buffer[], alignment = 1): Buffer {
    const stream = Buffer.concat(pieces);
    const { width, height } = jbigSize(stream);
    const padding = stream.length - jbigLength(stream);
    const options = stream.toString('hex', 16, JBIG_HEADER_BYTES);
    this.builder.uses('JBIG image', `${width} × ${height}, stripes of ${stream.readUInt32BE(12)}, options ${options}`);
    if (padding >= alignment) this.builder.uses('NULs after a JBIG image', padding - (padding % alignment));
    return stream;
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
    const streams = this.images.map(({ jbig }) => jbig);
    await decodeJbig(context, streams, (bitmap, index) => {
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
