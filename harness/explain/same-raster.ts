import { readFile } from 'node:fs/promises';
import { isRasterFile } from '../decode/decoders.js';
import type { Viewer } from '../decode/viewer.js';
import { hashOfFile } from '../system/content-hash.js';
import { readHead } from '../system/read-head.js';
import { chainsOfWholeJob } from './job-files.js';
import type { SideCase } from './side.js';

const THE_DOCUMENT = '';
/** The sync word and the header of a raster's first page. */
const HEADER_BYTES = 1800;

/** Whether the outputs of these two stages were made from the same dots, with no renderer in between. */
export async function haveSameRaster(
  [before, oldNumber]: [SideCase, number],
  [after, newNumber]: [SideCase, number],
  view: Viewer,
): Promise<boolean> {
  // The output of a job with banners comes from several rasters.
  if (await chainsOfWholeJob(after)) return false;
  const fresh = await rasterBefore(after, newNumber);
  const old = fresh === undefined ? undefined : await rasterBefore(before, oldNumber);
  if (!old || !fresh) return old === THE_DOCUMENT && fresh === THE_DOCUMENT;
  if ((await hashOfFile(old)) === (await hashOfFile(fresh))) return true;
  // Decoding is slow, and after a change of the renderer it is nearly always the dots that differ.
  if ((await readHead(old, HEADER_BYTES)).equals(await readHead(fresh, HEADER_BYTES))) return false;
  const views = [await view(old, 'decoded'), await view(fresh, 'decoded')] as const;
  const pages = await view.comparePages(...views);
  return (
    pages.length > 0 &&
    views.every((each) => each.pages.length === pages.length) &&
    pages.every(({ isExact }) => isExact)
  );
}

/** The file of the raster that a stage's input is, or was made from. Undefined if there is none, or a renderer comes after it. */
export async function rasterBefore(side: SideCase, number: number): Promise<string | undefined> {
  for (let earlier = number - 1; earlier > 0; earlier--) {
    const file = await side.output(earlier);
    if (!file || (await isRasterFile(file))) return file;
    if (/%PDF-|%!/.test((await readHead(file, HEADER_BYTES)).toString('latin1'))) return undefined;
  }
  // The scheduler logs the first file's type before any filter can write to the log. A banner is no raster.
  const log = await side.logFile();
  const type = log && /envp\[\d+\]="CONTENT_TYPE=([^"]*)"/.exec(await readFile(log, 'utf8'))?.[1];
  return type && /raster$|\/urf$/.test(type) ? THE_DOCUMENT : undefined;
}
