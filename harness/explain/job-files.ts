import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { chainsOf, type Chain } from '../cups/replay-script.js';
import { digestFile } from '../digest/digest.js';
import type { SideCase } from './side.js';

/**
 * Two prints of a job with banners, as a pair of prints for each of its files. Undefined for a job of one file, and
 * where the replayed files do not add up to what the printer got.
 */
export async function pairFiles(before: SideCase, after: SideCase): Promise<[SideCase, SideCase][] | undefined> {
  const old = await splitByFile(before);
  const fresh = old && (await splitByFile(after));
  if (!old || old.length !== fresh?.length) return undefined;
  return old.flatMap((file, index) => (fresh[index] ? [[file, fresh[index]]] : []));
}

/** The filter chains of a job with banners. Undefined for a job of one file, and for one file of a job. */
export async function chainsOfWholeJob(job: SideCase): Promise<Chain[] | undefined> {
  const chains = chainsOf((await job.inputs())?.script ?? '');
  return chains.length > 1 && chains.at(-1)?.last === job.filters.length ? chains : undefined;
}

async function splitByFile(job: SideCase): Promise<SideCase[] | undefined> {
  const chains = await chainsOfWholeJob(job);
  const whole = chains && (await job.output(job.filters.length));
  if (!chains || !whole) return undefined;
  const files: SideCase[] = [];
  let start = 0;
  for (const chain of chains) {
    // A side gives the whole output for the job's last stage, so the last file is what the others leave.
    const output = chain === chains.at(-1) ? await rest(whole, start) : await job.output(chain.last);
    if (!output) return undefined;
    const { size } = await stat(output);
    if (size === 0 || (await hashPart(output, 0, size)) !== (await hashPart(whole, start, size))) return undefined;
    start += size;
    files.push(await fileOf(job, chain, output));
  }
  return files;
}

async function fileOf(job: SideCase, { first, last }: Chain, output: string): Promise<SideCase> {
  const { digest, size } = await digestFile(output);
  const offset = first - 1;
  const { tryStage } = job;
  return {
    ...job,
    digest,
    size,
    filters: job.filters.slice(offset, last),
    output: async (number) =>
      number === 0 ? undefined : offset + number === last ? output : job.output(offset + number),
    // A file's first stage ignores its input, but a side runs no stage after the job's first without one.
    tryStage:
      tryStage &&
      (async (number, input, others) =>
        tryStage(offset + number, number === 1 ? await job.output(offset) : input, others)),
  };
}

async function rest(file: string, start: number): Promise<string> {
  const target = `${file}.rest`;
  await pipeline(createReadStream(file, { start }), createWriteStream(target));
  return target;
}

async function hashPart(file: string, start: number, size: number): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(file, { start, end: start + size - 1 })) hash.update(chunk as Buffer);
  return hash.digest('hex');
}
