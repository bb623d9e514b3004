import { pwgMediaSize } from '../../../system/pwg-media.js';
import type { Piece } from '../../codecs/jbig-pieces.js';
import { Invalid, Undecodable, type Duplex } from '../../model.js';
import type { PagePaper } from '../../readers/pcl-papers.js';
import { jbigImage, LETTERS, zlibImage, type OplBand } from './opl-images.js';
import type { PagePart, PendingJob, RasterHeader } from './pending-job.js';
import { checkPlanes, colourOf, rowAt } from './planes.js';

const POINTS_PER_MM = 72 / 25.4;
const SIDES: Record<string, Duplex> = { OneSided: 'none' };

/** Collects a page's raster objects. `values` has the latest value of each command. */
export class OplPage {
  private readonly images: PagePart[] = [];
  private readonly pieces: Required<Piece>[] = [];
  private readonly bands: OplBand[] = [];
  /** Of the objects that hold one plane each. */
  private inks = '';
  private top = 0;
  private sent = 0;
  /** `start` is how much had been sent at its extent. */
  private band?: { height: number; start?: number };

  constructor(
    private readonly job: PendingJob,
    private readonly values: Map<string, string>,
  ) {}

  get hasData(): boolean {
    return this.pieces.length > 0 || this.top > 0;
  }

  get isEmpty(): boolean {
    return !this.hasData && !this.band && this.images.length === 0;
  }

  addData(piece: Required<Piece>): void {
    this.pieces.push(piece);
    this.sent += piece.data.length;
  }

  startBand(height: string): void {
    if (this.band || !/^[1-9]\d*$/.test(height)) throw new Invalid('a band has no height, or starts inside another');
    this.band = { height: Number(height) };
  }

  /** Either skips blank rows, or gives the left and right end of each row of a band. */
  addExtent(value: string): void {
    const { band } = this;
    const skipped = /^skip,([1-9]\d*)$/.exec(value)?.[1];
    if (!skipped && !/^true(,\d+)+$/.test(value)) throw new Undecodable('an extent has a form that is not decoded');
    if (skipped ? band : !band || band.start !== undefined) throw new Invalid('an extent is out of place');
    if (!band) this.top += Number(skipped);
    else if (value.split(',').length === 1 + 2 * band.height) band.start = this.sent;
    else throw new Invalid('an extent does not have the rows of its band');
  }

  endBand(): void {
    if (this.band?.start === undefined) throw new Invalid('a band has no height or no extent');
    this.bands.push({ top: this.top, height: this.band.height, sent: { start: this.band.start, end: this.sent } });
    this.top += this.band.height;
    this.band = undefined;
  }

  endObject(): void {
    if (!this.hasData) return;
    const header = this.header();
    const [pieces, bands] = [this.pieces.splice(0), this.bands.splice(0)];
    if (this.top === 0) bands.push({ top: 0, height: header.dots.height });
    else if (this.top !== header.dots.height) throw new Invalid('the bands of a page do not add up to its height');
    const isBanded = this.top > 0;
    this.top = this.sent = 0;
    if (pieces.length + bands.length === 0) return;
    const origin = (side: string) => POINTS_PER_MM * parseFloat(this.values.get(`Origin.${side}`) ?? '0');
    const first = { ...rowAt({ ...header, bits: 1 }), x: origin('Left'), y: origin('Top') };
    const colours = this.colours();
    const compression = this.values.get('RasterObject.Compression');
    if (compression === 'GZIPTok' && isBanded) throw new Undecodable('zlib data in bands is not decoded');
    if (compression === 'GZIPTok') this.images.push(zlibImage(this.job, pieces, header, first));
    else if (compression !== 'JBIG') throw new Undecodable(`the compression ${compression} is not decoded`);
    else this.images.push(jbigImage(this.job, pieces, { colours, bands, header, first }));
    if (colours.length === 1) this.inks += LETTERS[colours[0] as string] ?? '';
  }

  end(): void {
    this.endObject();
    if (this.band) throw new Invalid('a page ends in the middle of a band');
    if (this.inks) checkPlanes(this.inks, 'CMYK');
    this.job.page({ ...this.header(), ...(this.images.length > 1 && colourOf(this.images.length)) }, this.images);
  }

  private colours(): string[] {
    return (this.values.get('RasterObject.Planes') ?? '').split('&').map((plane) => plane.slice(0, 6));
  }

  private header(): RasterHeader {
    const numberOf = (name: string) => Number(this.values.get(`RasterObject.${name}`));
    const [x = NaN, y = NaN] = (this.values.get('Resolution') ?? '').split('x').map(Number);
    const [width, height] = [numberOf('Width'), numberOf('Height')];
    if (![x, y, width, height].every((each) => Number.isInteger(each) && each > 0))
      throw new Invalid('a page has no size or no resolution');
    const space = this.values.get('RasterObject.Colorspace');
    return {
      paper: paperOfName(this.values.get('MediaSize')),
      dots: { width, height },
      resolution: { x, y },
      bits: numberOf('BitsPerPixel'),
      duplex: SIDES[this.values.get('Sides') ?? ''],
      ...(space === 'sRGB' ? { channels: 3, colourSpace: space } : colourOf(this.colours().length > 2 ? 4 : 1)),
    };
  }
}

function paperOfName(name = ''): PagePaper | undefined {
  const size = pwgMediaSize(name);
  return size && { name, ...size };
}
