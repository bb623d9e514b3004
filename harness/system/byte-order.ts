const HIGH_UNIT = /[\ud800-\uffff]/;

/** Orders strings by their UTF-8 bytes, whatever the locale. */
export function byBytes(a: string, b: string): number {
  // Code units sort as bytes do, unless a surrogate meets a unit above it.
  if (HIGH_UNIT.test(a) && HIGH_UNIT.test(b)) return Buffer.compare(Buffer.from(a), Buffer.from(b));
  return a < b ? -1 : a > b ? 1 : 0;
}
