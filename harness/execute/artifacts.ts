import { createReadStream, createWriteStream } from 'node:fs';
import { chmod, copyFile, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { readPpdBytes } from '../corpus/read-ppd-file.js';
import type { PrintedJob } from '../cups/printed-job.js';
import { ENDINGS } from '../cups/replay-script.js';
import { ARTIFACT } from '../dump/layout.js';
import type { Debugged } from './debug.js';
import type { CaseTask } from '../model/task.js';

/** Saves what a person needs to look into a case, in the formats of a dump. */
export async function saveArtifacts(folder: string, job: PrintedJob, { inputs, stages }: Debugged): Promise<void> {
  const path = (ending: string) => join(folder, `${ARTIFACT}${ending}`);
  await gzipFile(job.outputFile, path(`${ENDINGS.output}.gz`));
  await copyFile(job.logFile, path('.log'));
  if (job.generatedPpdFile) await copyFile(job.generatedPpdFile, path(ENDINGS.ppd));
  if (inputs) await writeFile(path('.sh'), inputs.script, { mode: 0o755 });
  for (const [index, { output, errors }] of stages.entries()) {
    await gzipFile(output, path(`${ENDINGS.output}${index + 1}.gz`));
    await copyFile(errors, path(`${ENDINGS.errors}${index + 1}`));
  }
}

/** Saves a case's document and printer file, even if it was never printed, since another stack may print it. */
export async function saveInputs(folder: string, { printer, docFile }: CaseTask): Promise<void> {
  await copyFile(docFile, join(folder, `${ARTIFACT}${ENDINGS.document}`));
  await chmod(join(folder, `${ARTIFACT}${ENDINGS.document}`), 0o644);
  const ppd = printer && (await readFile(printer.path).catch(() => undefined));
  const ending = printer?.kind === 'ppd' ? ENDINGS.ppd : ENDINGS.attributes;
  if (ppd) await writeFile(join(folder, `${ARTIFACT}${ending}`), unpackedOr(ppd, printer.path));
}

function unpackedOr(packed: Buffer, file: string): Buffer {
  try {
    return readPpdBytes(file);
  } catch {
    return packed;
  }
}

// Raster is mostly blank, so the fastest level compresses nearly as well as the others.
function gzipFile(source: string, target: string): Promise<void> {
  return pipeline(
    createReadStream(source, { highWaterMark: 1 << 20 }),
    createGzip({ level: 1, chunkSize: 1 << 18 }),
    createWriteStream(target),
  );
}
