import { createReadStream, createWriteStream } from 'node:fs';
import { copyFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { PrintedJob } from '../cups/print-job.js';
import { BESIDE } from '../cups/replay-script.js';
import type { Debugged } from './debug.js';

/** Each file's name is this and an ending; a dump puts the PPD's name in its place. */
export const ARTIFACT = 'case';

/** Saves what a person needs to look into a case, in the formats of a dump. */
export async function saveArtifacts(folder: string, job: PrintedJob, { inputs, stages }: Debugged): Promise<void> {
  const path = (ending: string) => join(folder, `${ARTIFACT}${ending}`);
  await gzipFile(job.outputFile, path(`${BESIDE.output}.gz`));
  await copyFile(job.logFile, path('.log'));
  if (inputs) {
    await writeFile(path('.sh'), inputs.script, { mode: 0o755 });
    await writeFile(path(BESIDE.ppd), inputs.ppd);
    await copyFile(inputs.documentFile, path(BESIDE.document));
  }
  for (const [index, { output, errors }] of stages.entries()) {
    await gzipFile(output, path(`${BESIDE.output}${index + 1}.gz`));
    await copyFile(errors, path(`${BESIDE.errors}${index + 1}`));
  }
}

// Raster is mostly blank, so the fastest level gets nearly all there is to get.
function gzipFile(source: string, target: string): Promise<void> {
  return pipeline(
    createReadStream(source, { highWaterMark: 1 << 20 }),
    createGzip({ level: 1, chunkSize: 1 << 18 }),
    createWriteStream(target),
  );
}
