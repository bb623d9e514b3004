import type { FileHandle } from 'node:fs/promises';

const SEARCH_STEP = 4096;

/** From `start` up to, and without, `end`. */
export interface Span {
  start: number;
  end: number;
}

/** Looks into a file of any size by position. Text stands for bytes, a character for each. */
export class ByteFile {
  constructor(
    private readonly handle: FileHandle,
    readonly size: number,
  ) {}

  async has(text: string, at: number): Promise<boolean> {
    return (await this.read(at, at + text.length)) === text;
  }

  /** Where `text` first stands wholly between `start` and `end`. */
  async find(text: string, start: number, end = this.size): Promise<number | undefined> {
    for (let at = start; at < Math.min(end, this.size); at += SEARCH_STEP) {
      const index = (await this.read(at, Math.min(end, at + SEARCH_STEP + text.length))).indexOf(text);
      if (index >= 0) return at + index;
    }
    return undefined;
  }

  /** From `start` to the next LF, inclusive. Without an LF there is no line. */
  async lineFrom(start: number): Promise<Span | undefined> {
    const last = await this.find('\n', start);
    return last === undefined ? undefined : { start, end: last + 1 };
  }

  private async read(start: number, end: number): Promise<string> {
    const { buffer, bytesRead } = await this.handle.read(Buffer.allocUnsafe(end - start), 0, end - start, start);
    return buffer.toString('latin1', 0, bytesRead);
  }
}
