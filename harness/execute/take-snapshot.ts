import { readPpdBytes } from '../corpus/read-ppd-file.js';
import { modelOf } from '../corpus/renamed.js';
import { isRasterFile } from '../decode/decoders.js';
import { IPP_BACKEND, splitCapture } from '../decode/ipp-capture.js';
import type { Page, Setting } from '../decode/model.js';
import { headerFields } from '../decode/page-header.js';
import { withViewer, type ViewTools } from '../decode/viewer.js';
import { digestFile } from '../digest/digest.js';
import type { Expectation } from '../model/expectation.js';
import { SNAPSHOT_FORMAT, type Snapshot } from '../model/snapshot.js';
import { hashOf, hashOfFile } from '../system/content-hash.js';
import type { PrintedCase } from './print-case.js';
import { stageRunner } from './stage-runner.js';

/** Keeps a file readable where a driver sends a command for every row. */
const MAX_ENTRIES = 2000;

const short = (hash: string) => hash.slice(0, 16);

/** Decodes the output, and runs the stages before the last again for their digests. Undefined if printing failed. */
export async function takeSnapshot(
  printed: PrintedCase,
  expected: Expectation,
  tools: ViewTools,
  signal?: AbortSignal,
): Promise<Snapshot | undefined> {
  const { sandbox, task, job, capture } = printed;
  const { digest, size, filters } = capture;
  if (!job || !digest || !task.printer) return undefined;

  const { output } = stageRunner(printed, expected, signal);
  const sent = await splitCapture(job.outputFile);
  const stages: Snapshot['stages'] = [];
  let input: string | undefined = task.docFile;
  for (const [index, name] of filters.entries()) {
    const file = (index === filters.length - 1 && sent?.documentFile) || (await output(index + 1));
    const isKnown = file === job.outputFile && task.digestScheme === 'xxh64';
    const readsRaster = input !== undefined && (await isRasterFile(input));
    stages.push({ name, digest: isKnown ? digest : file && (await digestFile(file)).digest, readsRaster });
    input = file;
  }
  if (sent) stages.push({ name: IPP_BACKEND, digest: (await digestFile(job.outputFile)).digest });

  const { pages, ...decoded } = await withViewer(sandbox.scratch, tools, async (view) => {
    const whole = await view(job.outputFile);
    return { ...whole, pages: whole.pages.map((_, index) => summarise(whole.page(index) as Page)) };
  });
  const { languages, undecoded, settings, derived = [], metadata } = decoded;
  return {
    format: SNAPSHOT_FORMAT,
    digest,
    size,
    model: modelOf(job.generatedPpdFile ?? task.printer.path),
    ppd: short(hashOf(readPpdBytes(task.printer.path))),
    document: short(await hashOfFile(task.docFile)),
    stages,
    languages,
    body: short(decoded.body),
    undecoded: undecoded && { ...undecoded, hash: short(undecoded.hash) },
    settings: limited(settings),
    derived: limited(derived),
    metadata: limited(metadata),
    pages,
  };
}

function summarise(page: Page): Snapshot['pages'][number] {
  const { width, rgb } = page.picture;
  let light = 0;
  for (let at = 0; at < rgb.length; at++) light += rgb[at] as number;
  const ink = 100 * (1 - light / (255 * rgb.length)) || 0;
  return { header: headerFields(page), ink: Number(ink.toPrecision(3)), hash: short(hashOf(String(width), rgb)) };
}

function limited(entries: Setting[]): Setting[] {
  const rest = entries.slice(MAX_ENTRIES);
  if (!rest[0]) return entries;
  const value = `${rest.length}, with the hash ${short(hashOf(JSON.stringify(rest)))}`;
  return [...entries.slice(0, MAX_ENTRIES), { name: 'further entries', value, after: rest[0].after }];
}
