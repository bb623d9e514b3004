import { createReadStream, createWriteStream } from 'node:fs';
import { chmod, copyFile, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { readPpdBytes } from '../corpus/read-ppd-file.js';
import type { PrintedJob } from '../cups/print-job.js';
import { BESIDE } from '../cups/replay-script.js';
import type { Debugged } from './debug.js';
import type { PrintTask } from './capture-case.js';

/** Each file's name is this and an ending; a dump puts the PPD's name in its place. */
export const ARTIFACT = 'case';

/** Saves what a person needs to look into a case, in the formats of a dump. */
export async function saveArtifacts(folder: string, job: PrintedJob, { inputs, stages }: Debugged): Promise<void> {
  const path = (ending: string) => join(folder, `${ARTIFACT}${ending}`);
  await gzipFile(job.outputFile, path(`${BESIDE.output}.gz`));
  await copyFile(job.logFile, path('.log'));
  if (inputs) await writeFile(path('.sh'), inputs.script, { mode: 0o755 });
  for (const [index, { output, errors }] of stages.entries()) {
    await gzipFile(output, path(`${BESIDE.output}${index + 1}.gz`));
    await copyFile(errors, path(`${BESIDE.errors}${index + 1}`));
  }
}

/** Also for a case that never got as far as printing: another stack may do better with them. */
export async function saveInputs(folder: string, { ppdFile, docFile }: PrintTask): Promise<void> {
  await copyFile(docFile, join(folder, `${ARTIFACT}${BESIDE.document}`));
  await chmod(join(folder, `${ARTIFACT}${BESIDE.document}`), 0o644);
  const ppd = ppdFile && (await readFile(ppdFile).catch(() => undefined));
  if (ppd) await writeFile(join(folder, `${ARTIFACT}${BESIDE.ppd}`), unpackedOr(ppd, ppdFile));
}

function unpackedOr(packed: Buffer, file: string): Buffer {
  try {
    return readPpdBytes(file);
  } catch {
    return packed;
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
