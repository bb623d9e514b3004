import type { Point, Size } from '../../../picture/picture.js';
import type { JobBuilder } from '../../job-builder.js';
import { Undecodable, type PageHeader } from '../../model.js';
import { numbersOf, type EscPageCommand } from './commands.js';
import { PAPERS } from './papers.js';

/** Without `loE`, positions count from the corner of the printable area, 5 mm from the edges. */
const MARGIN = (5 * 72) / 25.4;

const MEANINGS: Record<string, string> = {
  bdE: 'binding edge',
  caE: 'clip area',
  coO: 'copies',
  drE: 'resolution',
  iuE: 'paper source',
  loE: 'origin',
  mmE: 'page memory',
  muE: 'unit',
  owE: 'overwrite mode',
  poE: 'orientation',
  psE: 'paper size',
  sarG: 'absolute coordinates',
  sdE: 'duplex',
};
/** Ghostscript sends these before a job's first page, and they draw nothing. */
const OTHERS = new Set(
  'abP affP alfP boP cam{E ccmE clfP cmE cmmE csE iaF ibI ilG ipP isE pddO pmP raE tsE'.split(' '),
);

/** The settings for whole pages. They start from the variables of `@EJL SET`. */
export class PageSetup {
  /** In points. */
  unit?: number;
  origin: Point = [MARGIN, MARGIN];
  resolution?: { x: number; y: number };
  /** Left, top, right and bottom, in units. */
  clipArea?: number[];
  twoSided?: boolean;
  private size?: Size;
  private landscape: boolean;
  private shortEdge: boolean;
  private copies?: number;
  private readonly sets: number;

  constructor(variables: Map<string, string>) {
    const count = (name: string) => (/^\d+$/.test(variables.get(name) ?? '') ? Number(variables.get(name)) : undefined);
    this.size = sizeOf(variables.get('PS'));
    this.landscape = variables.get('OR') === 'LA';
    if (variables.has('DX')) this.twoSided = variables.get('DX') === 'ON';
    this.shortEdge = variables.get('BD') === 'SE';
    this.copies = count('CO');
    this.sets = count('QT') ?? 1;
  }

  get paper(): Size {
    if (!this.size) throw new Undecodable('a page has no known paper size');
    return this.landscape ? { width: this.size.height, height: this.size.width } : this.size;
  }

  get header(): PageHeader {
    const { paper, resolution, twoSided, copies, sets } = this;
    return {
      paper,
      resolution,
      ...(twoSided !== undefined && { duplex: !twoSided ? 'none' : this.shortEdge ? 'short-edge' : 'long-edge' }),
      ...((copies !== undefined || sets > 1) && { copies: (copies ?? 1) * sets }),
      ...((copies ?? 1) * sets > 1 && { collate: sets > 1 }),
    };
  }

  points(units: number): number {
    if (!this.unit) throw new Undecodable('a length comes before its unit');
    return units * this.unit;
  }

  /** Returns false if the command is not a setting. */
  apply(command: EscPageCommand, job: JobBuilder): boolean {
    const { name, text, numbers, data } = command;
    if (!MEANINGS[name] && !OTHERS.has(name)) return false;
    job.setting(`GS ${name} (${MEANINGS[name] ?? 'unknown'})`, `${text} ${data.toString('hex')}`.trim());
    const [first = 0, second = 0, third = 0] = numbers;
    if (name === 'muE') [this.unit] = numbersOf(command, /^0;([\d.]+)$/);
    if (name === 'sarG') numbersOf(command, /^0$/);
    if (name === 'drE' && first === 0) this.resolution = { x: second, y: third };
    if (name === 'loE') this.origin = [this.points(first), this.points(second)];
    if (name === 'caE') this.clipArea = numbers;
    if (name === 'poE') this.landscape = first === 1;
    if (name === 'sdE') this.twoSided = first === 1;
    if (name === 'bdE') this.shortEdge = first === 1;
    if (name === 'coO') this.copies = first;
    if (name === 'psE')
      this.size = first < 0 ? { width: this.points(second), height: this.points(third) } : sizeOf(first);
    return true;
  }
}

function sizeOf(paper: string | number | undefined): Size | undefined {
  const found = PAPERS.find(([code, name]) => code === paper || name === paper);
  return found && { width: found[2], height: found[3] };
}
