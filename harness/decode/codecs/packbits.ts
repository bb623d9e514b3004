import { Invalid } from '../model.js';
import { repeatBytes } from './repeat-bytes.js';

/**
 * Unpacks PackBits, which is TIFF's run-length coding. A code below 128 is followed by code + 1 units. A code above it is
 * followed by one unit, which stands for 257 - code of them.
 */
export class PackBits {
  /** How many bytes of the data have been read. */
  position = 0;
  /** The bytes that the current run has yet to give. */
  private left = 0;
  private isLiteral = false;

  /** TIFF skips code 128, and Epson's printers take it as a repeat. `unit` is in bytes. */
  constructor(
    private readonly data: Uint8Array,
    private readonly code128: 'skip' | 'repeat' = 'skip',
    private readonly unit = 1,
  ) {}

  get isWithinRun(): boolean {
    return this.left > 0;
  }

  /** Writes until `out` is full or the data ends, and returns the length. A run may go on in the next call. */
  unpack(out: Uint8Array): number {
    const { data, unit } = this;
    let length = 0;
    while (length < out.length && this.position < data.length) {
      if (this.left === 0) {
        const code = data[this.position++] as number;
        this.isLiteral = code < 128;
        if (code !== 128 || this.code128 === 'repeat') this.left = (code < 128 ? code + 1 : 257 - code) * unit;
        continue;
      }
      const available = data.length - this.position;
      if (!this.isLiteral && available < unit) break;
      const count = Math.min(this.left, out.length - length, this.isLiteral ? available : Infinity);
      const copied = this.isLiteral ? count : unit;
      for (let at = 0; at < copied; at++) out[length + at] = data[this.position + at] as number;
      repeatBytes(out, length + copied, length + count, unit);
      length += count;
      this.left -= count;
      if (this.isLiteral || this.left === 0) this.position += copied;
    }
    return length;
  }

  /** All of the data, which must consist of whole runs and fit into `out`. */
  unpackRow(out: Buffer): Buffer {
    const length = this.unpack(out);
    if (this.isWithinRun || this.position < this.data.length) throw new Invalid('a run passes the end of its row');
    return out.subarray(0, length);
  }
}
