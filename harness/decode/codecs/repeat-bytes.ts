/** For fewer copies than this, a loop is faster than a call to native code. */
const MIN_NATIVE_COPIES = 16;

/** Fills `bytes` from `start` up to `end` with copies of the `unit` bytes before `start`. */
export function repeatBytes(bytes: Uint8Array, start: number, end: number, unit: number): void {
  let at = start;
  for (const stop = Math.min(end, start + MIN_NATIVE_COPIES * unit); at < stop; at++)
    bytes[at] = bytes[at - unit] as number;
  for (; at < end; at += at - start) bytes.copyWithin(at, start, start + Math.min(at - start, end - at));
}
