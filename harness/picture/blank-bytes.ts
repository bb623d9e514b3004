type Bytes = Uint8Array | Uint8ClampedArray;

/** Finds the ends of runs of blank bytes. It reads 16 bytes at a time, because most of a page is blank. */
export class BlankBytes {
  private readonly view: DataView;
  private readonly word: number;

  /** `blank` is the byte that leaves the paper as it is. */
  constructor(
    private readonly bytes: Bytes,
    private readonly blank: number,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.word = Math.imul(blank, 0x01010101);
  }

  /** The offset of the first byte from `start` on that is not blank, or else `end`. */
  skip(start: number, end: number): number {
    let at = start;
    while (at + 16 <= end && this.isBlankBlock(at)) at += 16;
    while (at < end && this.bytes[at] === this.blank) at++;
    return at;
  }

  /** The offset after the last byte before `end` that is not blank, or else `start`. */
  skipBack(start: number, end: number): number {
    let at = end;
    while (at - 16 >= start && this.isBlankBlock(at - 16)) at -= 16;
    while (at > start && this.bytes[at - 1] === this.blank) at--;
    return at;
  }

  /** Visits all that is not blank, in runs of whole units of `unit` bytes. A run may have short gaps. */
  eachInkedRun(unit: number, visit: (start: number, end: number) => void): void {
    const { length } = this.bytes;
    for (let at = this.skip(0, length); at < length; at = this.skip(at, length)) {
      const start = Math.floor(at / unit);
      while (at + 16 <= length && !this.isBlankBlock(at)) at += 16;
      const end = Math.ceil((at + 16 <= length ? at : length) / unit);
      visit(start, end);
      at = end * unit;
    }
  }

  private isBlankBlock(at: number): boolean {
    const { view, word } = this;
    return (
      view.getInt32(at, true) === word &&
      view.getInt32(at + 4, true) === word &&
      view.getInt32(at + 8, true) === word &&
      view.getInt32(at + 12, true) === word
    );
  }
}

/** The bytes of two rows of RGB of one length, without the margins that are white in both. */
export function inkedRangeOfBoth(a: Bytes, b: Bytes): { start: number; end: number } {
  const [first, second] = [new BlankBytes(a, 255), new BlankBytes(b, 255)];
  const start = second.skip(0, first.skip(0, a.length));
  return { start, end: second.skipBack(first.skipBack(start, a.length), a.length) };
}
