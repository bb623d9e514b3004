import { createHash } from 'node:crypto';
import { open, type FileHandle } from 'node:fs/promises';
import type { Range } from '../system/byte-range.js';

const SEARCH_STEP = 4096;

/** Random access to a file of any size. Strings are Latin-1. */
class ByteFile {
  constructor(
    private readonly handle: FileHandle,
    readonly size: number,
  ) {}

  async has(text: string, at: number): Promise<boolean> {
    return (await this.read(at, at + text.length)) === text;
  }

  /** The offset of the first `text` that lies entirely between `start` and `end`. */
  async find(text: string, start: number, end = this.size): Promise<number | undefined> {
    for (let at = start; at < Math.min(end, this.size); at += SEARCH_STEP) {
      const index = (await this.read(at, Math.min(end, at + SEARCH_STEP + text.length))).indexOf(text);
      if (index >= 0) return at + index;
    }
    return undefined;
  }

  /** From `start` to the next LF, inclusive. Without an LF there is no line. */
  async lineFrom(start: number): Promise<Range | undefined> {
    const last = await this.find('\n', start);
    return last === undefined ? undefined : { start, end: last + 1 };
  }

  private async read(start: number, end: number): Promise<string> {
    const { buffer, bytesRead } = await this.handle.read(Buffer.allocUnsafe(end - start), 0, end - start, start);
    return buffer.toString('latin1', 0, bytesRead);
  }
}

// Stored digests depend on every value here, so none may change.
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

/** The digest of ChromeOS's harness: MD5 of the data without job-specific lines. `size` includes those lines. */
export async function chromeosDigest(path: string): Promise<{ digest: string; size: number }> {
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

/** The cursor only moves forward, so `cuts` is sorted. */
interface Scan {
  file: ByteFile;
  cursor: number;
  cuts: Range[];
}

async function findCuts(file: ByteFile): Promise<Range[]> {
  if (await file.has(LIDIL.magic, 0)) {
    const starts = file.size > LIDIL.longerThan ? [LIDIL.fromStart, file.size - LIDIL.fromEnd] : [];
    return starts.map((start) => ({ start, end: start + LIDIL.idBytes }));
  }
  const scan: Scan = { file, cursor: 0, cuts: [] };
  if (await file.has(EJL.magic, 0)) {
    await scanHeader(scan, EJL.magic.length, EJL);
    return scan.cuts;
  }
  for (let at; (at = await findNear(scan, PJL.magic)) !== undefined;) {
    await scanHeader(scan, at + PJL.magic.length, PJL);
  }
  for (let at; (at = await findNear(scan, POSTSCRIPT.magic)) !== undefined;) {
    await scanHeader(scan, (await file.lineFrom(at))?.end ?? at + POSTSCRIPT.magic.length, POSTSCRIPT);
    await scanJobInfo(scan);
  }
  const trailer = await file.find('trailer << ', Math.max(scan.cursor, file.size - NEAR));
  const line = trailer === undefined ? undefined : await file.lineFrom(trailer);
  return line ? [...scan.cuts, line] : scan.cuts;
}

function findNear({ file, cursor }: Scan, text: string): Promise<number | undefined> {
  return file.find(text, cursor, cursor + NEAR);
}

async function scanHeader(scan: Scan, start: number, { prefix, cut }: { prefix: string; cut: string[] }) {
  const { file } = scan;
  scan.cursor = start;
  while (await file.has(prefix, scan.cursor)) {
    const line = await file.lineFrom(scan.cursor);
    if (!line) return;
    if ((await Promise.all(cut.map((text) => file.has(text, line.start)))).includes(true)) scan.cuts.push(line);
    scan.cursor = line.end;
  }
}

async function scanJobInfo(scan: Scan): Promise<void> {
  const { file } = scan;
  const nextHeader = (await findNear(scan, POSTSCRIPT.magic)) ?? Infinity;
  const jobInfo = await findNear(scan, '/JobInfo <<');
  const places = [await findNear(scan, USER_INFO), jobInfo === undefined ? undefined : await file.find('>>', jobInfo)];
  const farther = Math.max(...places.filter((at) => at !== undefined).filter((at) => at < nextHeader));
  while (scan.cursor <= farther) {
    const line = await file.lineFrom(scan.cursor);
    if (!line) return;
    const marks = await Promise.all(JOB_INFO_MARKS.map((text) => file.find(text, line.start, line.end)));
    if (marks.some((at) => at !== undefined)) scan.cuts.push(line);
    scan.cursor = line.end;
  }
}
