import type { ByteReader } from '../../byte-reader.js';
import { repeatBytes } from '../../codecs/repeat-bytes.js';
import { Invalid } from '../../model.js';

/** A line and its repeat count. The buffer is valid until the next line is read. */
export type Run = [line: Buffer, times: number];

/** Merges equal consecutive lines into one run, so that blank areas are fast to draw. */
export function* plainLines(input: ByteReader, lineBytes: number, count: number): Generator<Run> {
  for (let left = count; left > 0;) {
    const line = input.bytes(lineBytes);
    let times = 1;
    for (; times < left && input.peek(lineBytes).equals(line); times++) input.position += lineBytes;
    left -= times;
    yield [line, times];
  }
}

/**
 * The run-length coding of version 2, in pixels of `unit` bytes. `paper` is the byte that leaves the page blank. Code 128
 * fills the rest of a line with it, and `onFill` gets the code's offset.
 */
export function* compressedLines(
  input: ByteReader,
  lineBytes: number,
  count: number,
  { unit, paper, onFill }: { unit: number; paper: number; onFill: (offset: number) => void },
): Generator<Run> {
  const line = Buffer.alloc(lineBytes);
  for (let left = count; left > 0;) {
    const times = input.byte() + 1;
    if (times > left) throw new Invalid('a line is repeated past the end of the page', input.position - 1);
    const data = input.peek(2 * lineBytes + unit);
    let from = 0;
    for (let at = 0; at < lineBytes;) {
      const code = data[from++];
      if (code === undefined) throw input.cut();
      if (code === 128) {
        onFill(input.position + from - 1);
        line.fill(paper, at);
        break;
      }
      const end = at + (code < 128 ? code + 1 : 257 - code) * unit;
      if (end > lineBytes) throw new Invalid('a run passes the end of its line', input.position + from - 1);
      for (const copied = code < 128 ? at + unit : end; at < copied;) line[at++] = data[from++] ?? 0;
      repeatBytes(line, at, end, unit);
      at = end;
    }
    input.bytes(from);
    left -= times;
    yield [line, times];
  }
}
