/** A value in printer data that cannot be pinned. Every mask is a blind spot, so it covers that value alone. */
export interface Mask {
  name: string;
  /** The bytes that stand right before the value. */
  after: string;
  /** Matched at the end of `after`; with `after`, at most WINDOW bytes. */
  value: RegExp;
  why: string;
}

const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/;

export const MASKS: readonly Mask[] = [
  {
    name: 'hp-job-uuid',
    after: 'JobAcct5=urn:uuid:',
    value: UUID,
    why: "hpcups and hpps print the job's UUID, which only some versions of cupsd let the client choose",
  },
  { name: 'hp-bare-job-uuid', after: 'JobAcct5=', value: UUID, why: 'the same, without its prefix' },
];

const WINDOW = 256;
const BLANK = '*'.charCodeAt(0);

/** Blanks the masked values in a stream, byte for byte, wherever its chunks happen to be cut. */
export async function* applyMasks(chunks: AsyncIterable<Buffer>, masks = MASKS): AsyncGenerator<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const data = Buffer.concat([held, chunk]);
    const settled = Math.max(0, data.length - WINDOW);
    blank(data, settled, masks);
    yield data.subarray(0, settled);
    held = data.subarray(settled);
  }
  blank(held, held.length, masks);
  yield held;
}

function blank(data: Buffer, end: number, masks: readonly Mask[]): void {
  for (const { after, value } of masks) {
    for (let at = data.indexOf(after, 0, 'latin1'); at >= 0 && at < end; at = data.indexOf(after, at + 1, 'latin1')) {
      const start = at + after.length;
      const match = value.exec(data.toString('latin1', start, at + WINDOW));
      if (match) data.fill(BLANK, start, start + match[0].length);
    }
  }
}
