import { createHash } from 'node:crypto';
import { open, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { caseTitle, type CaseName } from '../../model/case.js';
import type { Evidence } from '../../model/events.js';
import type { Picture } from '../../picture/picture.js';
import { encodePng } from '../../picture/png.js';
import { hasCode, messageOf, SetupError } from '../../system/setup-error.js';
import { plural } from '../../system/text/printable.js';
import type { ImageFile, ImageFiles, StoredEvidence } from './browser/data.js';

const LOG_END_BYTES = 128 * 1024;

/** Writes logs and pictures as they arrive. Files are named by their content, so equal ones are written once. */
export class EvidenceStore {
  private readonly written = new Map<string, Promise<void>>();
  private readonly cases = new Map<string, StoredEvidence>();

  constructor(private readonly folder: string) {}

  async receive({ case: name, logFiles, pages }: Evidence): Promise<void> {
    const logs = { before: await this.log(logFiles.before), after: await this.log(logFiles.after) };
    const stored: StoredEvidence = { logs, pages: [] };
    for (const { number, zoom, ...pictures } of pages) {
      const zoomed = zoom && { x: zoom.x, y: zoom.y, ...(await this.images(zoom)) };
      stored.pages.push({ number, ...(await this.images(pictures)), zoom: zoomed });
    }
    this.cases.set(caseTitle(name), stored);
  }

  of(name: CaseName): StoredEvidence | undefined {
    return this.cases.get(caseTitle(name));
  }

  files(): string[] {
    return [...this.written.keys()];
  }

  // A page that was opened from disk may load a script, but not a text file.
  private async log(file: string | undefined): Promise<string | undefined> {
    const text = file && (await readBothEnds(file));
    if (!text) return undefined;
    const script = `document.currentScript.logText = ${JSON.stringify(text)};\n`;
    return this.write(`logs/${nameFor(text)}.js`, () => script);
  }

  private async images(pictures: Partial<Record<keyof ImageFiles, Picture>>): Promise<ImageFiles> {
    const [before, after, diff] = await Promise.all(
      [pictures.before, pictures.after, pictures.diff].map(async (picture) => picture && this.image(picture)),
    );
    return { before, after, diff };
  }

  private async image(picture: Picture): Promise<ImageFile> {
    const { width, height, dpi, rgb } = picture;
    const path = await this.write(`pictures/${nameFor(`${width}x${height} `, rgb)}.png`, () => encodePng(picture));
    return { path, width, height, dpi };
  }

  private async write(path: string, content: () => string | Buffer): Promise<string> {
    const target = join(this.folder, path);
    if (!this.written.has(path)) this.written.set(path, writeFile(target, content()));
    await this.written.get(path)?.catch((error: unknown) => {
      throw new SetupError(`Cannot write ${target}: ${messageOf(error)}. Check its rights and the free space.`);
    });
    return path;
  }
}

function nameFor(...parts: (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part);
  return hash.digest('hex').slice(0, 32);
}

/** A case that never reached the scheduler has no log. */
async function readBothEnds(path: string): Promise<string | undefined> {
  const file = await open(path).catch((error: unknown) => {
    if (!hasCode(error, 'ENOENT')) throw error;
  });
  if (!file) return undefined;
  try {
    const { size } = await file.stat();
    if (size <= 2 * LOG_END_BYTES) return await file.readFile('utf8');
    const from = async (position: number) =>
      (await file.read(Buffer.alloc(LOG_END_BYTES), 0, LOG_END_BYTES, position)).buffer.toString();
    const gap = `[… ${plural(size - 2 * LOG_END_BYTES, 'byte')} left out …]`;
    return `${await from(0)}\n\n${gap}\n\n${await from(size - LOG_END_BYTES)}`;
  } finally {
    await file.close();
  }
}
