import type { FileHandle } from 'node:fs/promises';
import type { Range } from '../system/byte-range.js';

const SEARCH_STEP = 4096;

/** Random access to a file of any size. Strings are Latin-1. */
export class ByteFile {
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
