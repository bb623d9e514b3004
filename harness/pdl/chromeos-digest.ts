import { createHash } from 'node:crypto';
import { open } from 'node:fs/promises';
import { ByteFile, type Span } from './byte-file.js';
import type { Digest } from './digest.js';

// Stored digests depend on every value here, so none can be improved.
const NEAR = 2048;
const LIDIL = { magic: '\x24\x01\0\0\x07\0\0\0', longerThan: 4695, fromStart: 2348, fromEnd: 2339, idBytes: 4 };
const EJL = { magic: '\x1b\x01@EJL \n', prefix: '@EJL', cut: ['@EJL JI ID=', '@EJL JI USER='] };
const PJL = {
  magic: '\x1b%-12345X',
  prefix: '@PJL',
  cut: ['@PJL SET ', '@PJL COMMENT', '@PJL DMINFO', '@PJL JOB NAME', '@PJL JOBNAME'],
};
const POSTSCRIPT = { magic: '%!PS-Adobe', prefix: '%', cut: ['%%Title:', '%%For:'] };
const USER_INFO = '{setuserinfo}';
const JOB_INFO_MARKS = [USER_INFO, '/UserID', '/Time', '/HostLoginName', '/HostName'];

/** The digest of ChromeOS's harness: MD5 of the data less the lines that name the job. The size is of all the data. */
export async function chromeosDigest(path: string): Promise<Digest> {
  const handle = await open(path);
  try {
    const { size } = await handle.stat();
    const hash = createHash('md5');
    const buffer = Buffer.allocUnsafe(1 << 18);
    let at = 0;
    for (const cut of [...(await findCuts(new ByteFile(handle, size))), { start: size, end: size }]) {
      while (at < cut.start) {
        const { bytesRead } = await handle.read(buffer, 0, Math.min(buffer.length, cut.start - at), at);
        if (bytesRead === 0) throw new Error(`${path} shrank while it was read`);
        hash.update(buffer.subarray(0, bytesRead));
        at += bytesRead;
      }
      at = cut.end;
    }
    return { digest: hash.digest('hex'), size };
  } finally {
    await handle.close();
  }
}

/** A walk through the file, which only goes forward, so that its cuts are in order. */
interface Walk {
  file: ByteFile;
  cursor: number;
  cuts: Span[];
}

async function findCuts(file: ByteFile): Promise<Span[]> {
  if (await file.has(LIDIL.magic, 0)) {
    const starts = file.size > LIDIL.longerThan ? [LIDIL.fromStart, file.size - LIDIL.fromEnd] : [];
    return starts.map((start) => ({ start, end: start + LIDIL.idBytes }));
  }
  const walk: Walk = { file, cursor: 0, cuts: [] };
  if (await file.has(EJL.magic, 0)) {
    await passHeader(walk, EJL.magic.length, EJL);
    return walk.cuts;
  }
  for (let at; (at = await findNear(walk, PJL.magic)) !== undefined;) {
    await passHeader(walk, at + PJL.magic.length, PJL);
  }
  for (let at; (at = await findNear(walk, POSTSCRIPT.magic)) !== undefined;) {
    await passHeader(walk, (await file.lineFrom(at))?.end ?? at + POSTSCRIPT.magic.length, POSTSCRIPT);
    await passJobInfo(walk);
  }
  const trailer = await file.find('trailer << ', Math.max(walk.cursor, file.size - NEAR));
  const line = trailer === undefined ? undefined : await file.lineFrom(trailer);
  return line ? [...walk.cuts, line] : walk.cuts;
}

function findNear({ file, cursor }: Walk, text: string): Promise<number | undefined> {
  return file.find(text, cursor, cursor + NEAR);
}

async function passHeader(walk: Walk, start: number, { prefix, cut }: { prefix: string; cut: string[] }) {
  const { file } = walk;
  walk.cursor = start;
  while (await file.has(prefix, walk.cursor)) {
    const line = await file.lineFrom(walk.cursor);
    if (!line) return;
    if ((await Promise.all(cut.map((text) => file.has(text, line.start)))).includes(true)) walk.cuts.push(line);
    walk.cursor = line.end;
  }
}

async function passJobInfo(walk: Walk): Promise<void> {
  const { file } = walk;
  const nextHeader = (await findNear(walk, POSTSCRIPT.magic)) ?? Infinity;
  const jobInfo = await findNear(walk, '/JobInfo <<');
  const places = [await findNear(walk, USER_INFO), jobInfo === undefined ? undefined : await file.find('>>', jobInfo)];
  const farther = Math.max(...places.filter((at) => at !== undefined).filter((at) => at < nextHeader));
  while (walk.cursor <= farther) {
    const line = await file.lineFrom(walk.cursor);
    if (!line) return;
    const marks = await Promise.all(JOB_INFO_MARKS.map((text) => file.find(text, line.start, line.end)));
    if (marks.some((at) => at !== undefined)) walk.cuts.push(line);
    walk.cursor = line.end;
  }
}
