import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { Invalid, Undecodable } from './model.js';

export const UEL = Buffer.from('\x1b%-12345X', 'latin1');
export const EJL = Buffer.from('\x1b\x01@EJL', 'latin1');

const WINDOW = 1 << 20;
const MAX_READ = 1 << 26;

/** Reads a file from front to back through a small window. Reading past the end throws `Invalid`. */
export class ByteReader {
  /** Where the data ends. */
  size: number;
  position = 0;
  /** Within `upTo`: where that part starts. */
  partStart?: number;
  private readonly file: number;
  private window = Buffer.alloc(0);
  private start = 0;

  constructor(readonly path: string) {
    this.file = openSync(path, 'r');
    this.size = fstatSync(this.file).size;
  }

  get atEnd(): boolean {
    return this.position >= this.size;
  }

  atWrapper(): boolean {
    return this.startsWith(UEL) || this.startsWith(EJL);
  }

  startsWith(bytes: Buffer): boolean {
    return this.peekByte() === bytes[0] && this.peek(bytes.length).equals(bytes);
  }

  peekByte(): number | undefined {
    return this.window[this.position - this.start] ?? this.peek(1)[0];
  }

  byte(): number {
    const value = this.peekByte();
    if (value === undefined) throw this.cut();
    this.position++;
    return value;
  }

  /** Reads on while the bytes have this value, and returns how many did. */
  skipAll(value: number): number {
    const start = this.position;
    while (this.peekByte() === value) this.position++;
    return this.position - start;
  }

  /** The next bytes, fewer at the end. They stay valid, and must not be changed. */
  peek(length: number): Buffer {
    const end = Math.min(this.position + length, this.size);
    if (this.position < this.start || end > this.start + this.window.length) {
      const window = Buffer.allocUnsafe(Math.max(0, Math.min(Math.max(length, WINDOW), this.size - this.position)));
      this.window = window.subarray(0, readSync(this.file, window, 0, window.length, this.position));
      this.start = this.position;
    }
    return this.window.subarray(this.position - this.start, end - this.start);
  }

  /** The last bytes of the data, but none before the current position. */
  tail(length: number): Buffer {
    const bytes = Buffer.alloc(Math.max(0, Math.min(length, this.size - this.position)));
    readSync(this.file, bytes, 0, bytes.length, this.size - bytes.length);
    return bytes;
  }

  /** Exactly `length` bytes. They stay valid, and must not be changed. */
  bytes(length: number): Buffer {
    if (!(length >= 0 && length <= this.size - this.position)) throw this.cut();
    if (length > MAX_READ) throw new Undecodable(`a block of ${length} bytes at byte ${this.position} is too large`);
    const bytes = this.peek(length);
    this.position += length;
    return bytes;
  }

  /** The offset of the next `bytes`, or the file's size if there is none. */
  find(bytes: Buffer): number {
    const from = this.position;
    const near = this.window.indexOf(bytes, from - this.start);
    if (from >= this.start && near >= 0) return this.start + near;
    try {
      for (; !this.atEnd; this.position += WINDOW / 2) {
        const found = this.peek(WINDOW / 2 + bytes.length).indexOf(bytes);
        if (found >= 0) return this.position + found;
      }
      return this.size;
    } finally {
      this.position = from;
    }
  }

  *until(end: number): Generator<Buffer> {
    while (this.position < end) yield this.bytes(Math.min(WINDOW, end - this.position));
  }

  /** Lets `read` see only the data up to `end`. */
  async upTo<T>(end: number, read: () => Promise<T>): Promise<T> {
    const { size } = this;
    [this.partStart, this.size, this.window] = [this.position, end, Buffer.alloc(0)];
    try {
      return await read();
    } finally {
      [this.partStart, this.size] = [undefined, size];
    }
  }

  close(): void {
    closeSync(this.file);
  }

  cut(): Invalid {
    return new Invalid('the data ends in the middle of a command', this.size);
  }
}
