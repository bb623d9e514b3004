import { InkMeter, type InkMap } from '../ink-map.js';
import { transformed } from '../similarity.js';
import type { Thumbnail } from '../thumbnail.js';
import { boxOf, mapBox, turnBox, turnSize, UNIT, WHOLE, type Box } from './boxes.js';
import type { Placement } from './model.js';
import { inverseOf } from './turn.js';

/** Enough meters for both ink maps of each page of a 16-up sheet and its neighbours. Each takes about 1 MB. */
const MAX_METERS = 64;

/** The document's pages, as they look when they are placed on a sheet. */
export class DocumentInk {
  private readonly meters = new Map<InkMap, InkMeter>();

  constructor(readonly pages: Thumbnail[]) {}

  /** Where the page's ink lies on the sheet, before any clipping. Undefined for a blank page. */
  inkBox(placement: Placement): Box | undefined {
    const page = this.pages[placement.page];
    return page?.box && mapBox(turnBox(page.box, UNIT, placement), WHOLE, placement.box);
  }

  /** The ink that the page puts in each cell of `window`, a box on the sheet. */
  grid(placement: Placement, window: Box, cells: number, form: 'ink' | 'dark'): Float32Array {
    const page = this.pages[placement.page];
    if (!page?.maps) return new Float32Array(cells * cells);
    const turned = turnSize(page, placement.quarterTurns);
    const onPage = turnBox(mapBox(window, placement.box, boxOf(turned)), turned, inverseOf(placement));
    return transformed(this.meter(page.maps[form]).grid(onPage, cells), placement);
  }

  private meter(map: InkMap): InkMeter {
    const meter = this.meters.get(map) ?? new InkMeter(map);
    this.meters.delete(map);
    this.meters.set(map, meter);
    const [oldest] = this.meters.keys();
    if (oldest && this.meters.size > MAX_METERS) this.meters.delete(oldest);
    return meter;
  }
}
