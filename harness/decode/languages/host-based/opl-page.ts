import { pwgMediaSize } from '../../../system/pwg-media.js';
import { Undecodable, type Duplex } from '../../model.js';
import type { PagePaper } from '../../readers/pcl-papers.js';
import { jbigImage, zlibImage, type OplBand } from './opl-images.js';
import type { PagePart, PendingJob, RasterHeader } from './pending-job.js';
import { colourOf, rowAt } from './planes.js';

const POINTS_PER_MM = 72 / 25.4;
const SIDES: Record<string, Duplex> = { OneSided: 'none' };

/** Collects a page's raster objects. `values` has the latest value of each command. */
export class OplPage {
  private readonly images: PagePart[] = [];
  private readonly pieces: Buffer[] = [];
  private readonly bands: OplBand[] = [];
  private top = 0;
  private band?: { height: number; hasExtent: boolean };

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

  addData(bytes: Buffer): void {
    this.pieces.push(bytes);
  }

  startBand(height: string): void {
    if (this.band || !/^\d+$/.test(height)) throw new Undecodable('a band is damaged');
    this.band = { height: Number(height), hasExtent: false };
  }

  /** Either skips blank rows, or gives the left and right end of each row of a band. */
  addExtent(value: string): void {
    const skipped = /^skip,(\d+)$/.exec(value)?.[1];
    if (skipped && !this.band) this.top += Number(skipped);
    else if (this.band && /^true[,\d]+$/.test(value) && value.split(',').length === 1 + 2 * this.band.height)
      this.band.hasExtent = true;
    else throw new Undecodable('the extent of a band is damaged');
  }

  endBand(): void {
    if (!this.band?.hasExtent) throw new Undecodable('a band is damaged');
    this.bands.push({ top: this.top, height: this.band.height });
    this.top += this.band.height;
    this.band = undefined;
  }

  endObject(): void {
    if (!this.hasData) return;
    const header = this.header();
    const [pieces, bands] = [this.pieces.splice(0), this.bands.splice(0)];
    if (this.top === 0) bands.push({ top: 0, height: header.dots.height });
    else if (this.top !== header.dots.height) throw new Undecodable('the bands of a page do not add up to its height');
    this.top = 0;
    if (pieces.length + bands.length === 0) return;
    const origin = (side: string) => POINTS_PER_MM * parseFloat(this.values.get(`Origin.${side}`) ?? '0');
    const first = { ...rowAt({ ...header, bits: 1 }), x: origin('Left'), y: origin('Top') };
    const compression = this.values.get('RasterObject.Compression');
    if (compression === 'GZIPTok') this.images.push(zlibImage(Buffer.concat(pieces), header, first));
    else if (compression !== 'JBIG') throw new Undecodable(`the compression ${compression} is not decoded`);
    else this.images.push(jbigImage(this.job, pieces, { colours: this.colours(), bands, header, first }));
  }

  end(): void {
    this.endObject();
    if (this.band) throw new Undecodable('a page ends in the middle of a band');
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
      throw new Undecodable('a page has no size or no resolution');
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
