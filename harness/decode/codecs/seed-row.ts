import { Invalid, Undecodable } from '../model.js';

// Ten feet of RGB at 600 dpi. It bounds the work that a repeat count can ask for.
export const MAX_ROW_BYTES = 1 << 18;

export class CompressedReader {
  private at = 0;

  constructor(private readonly data: Uint8Array) {}

  get left(): number {
    return this.data.length - this.at;
  }

  byte(): number {
    const byte = this.data[this.at++];
    if (byte === undefined) throw new Invalid('a compressed row is cut short');
    return byte;
  }

  word(): number {
    return (this.byte() << 8) | this.byte();
  }

  take(count: number): Uint8Array {
    if (count > this.left) throw new Invalid('a compressed row is cut short');
    return this.data.subarray(this.at, (this.at += count));
  }

  /** A field at its maximum continues in further bytes, up to one that is not 255. */
  extended(value: number, greatest: number): number {
    for (let more = value === greatest ? 255 : 0; more === 255; value += more) more = this.byte();
    return value;
  }
}

/** The last row of a plane, which the next replaces or edits. Past `length` it is all `blank`. */
export class SeedRow {
  bytes = new Uint8Array(0);
  length = 0;

  constructor(private readonly blank = 0) {}

  clear(): void {
    this.bytes.fill(this.blank, 0, this.length);
    this.length = 0;
  }

  grow(end: number): Uint8Array {
    if (end > MAX_ROW_BYTES) throw new Undecodable(`a row of ${end} bytes is too long`);
    if (end > this.bytes.length) {
      const grown = new Uint8Array(end * 2).fill(this.blank);
      grown.set(this.bytes);
      this.bytes = grown;
    }
    this.length = Math.max(this.length, end);
    return this.bytes;
  }

  /** Returns the offset after the written bytes, as `repeat` does. */
  write(at: number, bytes: Uint8Array): number {
    this.grow(at + bytes.length).set(bytes, at);
    return at + bytes.length;
  }

  repeat(at: number, count: number, byte: number): number {
    this.grow(at + count).fill(byte, at, at + count);
    return at + count;
  }
}
