import { createReadStream, createWriteStream, writeFileSync } from 'node:fs';
import { copyFile, mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { encodePng } from '../picture/png.js';
import { decompressXz, isXz } from '../system/archives/through-program.js';
import { readHead } from '../system/read-head.js';
import { withScratch } from '../system/scratch.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import { decodeFile } from './decode.js';
import type { DecodeContext, DecodeTools } from './decoder.js';
import type { DecodedJob } from './model.js';

/** For PostScript and PDF, which have no resolution of their own. */
const UNSTATED_DPI = 300;

/** Decodes a user's file, which may be compressed or a pipe, and writes its pages into `pngFolder`. */
export function inspectFile(
  file: string,
  tools: DecodeTools,
  pngFolder?: string,
  wanted?: number | 'native',
): Promise<DecodedJob> {
  return withScratch(async (scratch) => {
    const folder = await scratch.folder('inspect');
    const plain = await plainCopy(file, folder).catch((error: unknown) => {
      throw new SetupError(`Cannot read ${file}: ${messageOf(error)}. Give a file of printer data.`);
    });
    const nameOf = (index: number) => `page-${index + 1}.png`;
    const dpi = wanted === 'native' ? await nativeDpi(plain, { ...tools, folder }) : wanted;
    const job = await decodeFile(plain, { ...tools, folder, dpi }, ({ picture }, index) => {
      if (pngFolder !== undefined) writeFileSync(join(folder, nameOf(index)), encodePng(picture));
    });
    if (pngFolder === undefined) return job;
    if (dpi && job.undecoded && !(await decodeFile(plain, { ...tools, folder }, () => undefined)).undecoded)
      throw new SetupError(`Cannot draw ${file} at ${dpi} dpi: ${job.undecoded.why}. Give --dpi a lower number.`);
    try {
      await mkdir(pngFolder, { recursive: true });
      for (const name of job.pages.map((_, index) => nameOf(index)))
        await copyFile(join(folder, name), join(pngFolder, name));
    } catch (error) {
      throw new SetupError(`Cannot write pictures to ${pngFolder}: ${messageOf(error)}. Give --png another folder.`);
    }
    return job;
  });
}

/** The finest resolution of any page, across or down, so that no dot is lost. */
async function nativeDpi(path: string, context: DecodeContext): Promise<number> {
  let finest = 0;
  await decodeFile(path, { ...context, detail: 'decoded' }, ({ resolution, picture }) => {
    for (const dpi of [resolution, picture.dots?.dpi]) finest = Math.max(finest, dpi?.x ?? 0, dpi?.y ?? 0);
  });
  return Math.round(finest) || UNSTATED_DPI;
}

async function plainCopy(file: string, folder: string): Promise<string> {
  const [copy, unpacked] = [join(folder, 'given'), join(folder, 'unpacked')];
  await pipeline(createReadStream(file), createWriteStream(copy));
  const isGzip = (await readHead(copy, 3)).toString('hex') === '1f8b08';
  if (isGzip) await pipeline(createReadStream(copy), createGunzip(), createWriteStream(unpacked));
  else if (await isXz(copy)) await pipeline(decompressXz(createReadStream(copy)), createWriteStream(unpacked));
  else return copy;
  return unpacked;
}
