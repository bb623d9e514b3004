/** A value in printer data that cannot be pinned. A mask hides changes, so it must cover only that value. */
export interface Mask {
  name: string;
  /** The bytes directly before the value. */
  after: string;
  /** Matched at the end of `after`; with `after`, at most WINDOW bytes. */
  value: RegExp;
  /** Its length varies too, so it is replaced by a single blank. */
  anyLength?: true;
  /** The scheme that introduced it, if not the first. */
  since?: number;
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
  {
    name: 'kernel-release',
    after: '@PJL JOB OSINFO="Linux/',
    value: /^[\w.+~-]{1,64}(?=")/,
    anyLength: true,
    since: 2,
    why: 'foo2lava prints the release of the kernel, which a container shares with its machine',
  },
];

const WINDOW = 256;
const BLANK = '*'.charCodeAt(0);

/** Blanks the masked values in a stream, also across chunk boundaries. A result is valid until the next is asked for. */
export async function* applyMasks(
  chunks: AsyncIterable<Buffer>,
  masks = MASKS,
  onMatch?: (mask: Mask) => void,
): AsyncGenerator<Buffer> {
  let space = Buffer.alloc(0);
  let data = space;

  /** Removes and returns all but the last `kept` bytes, after blanking each value whose prefix starts in them. */
  function flush(kept: number): Buffer {
    let end = Math.max(0, data.length - kept);
    for (const mask of masks) {
      const { after, value, anyLength } = mask;
      for (let at = data.indexOf(after, 0, 'latin1'); at >= 0 && at < end; at = data.indexOf(after, at + 1, 'latin1')) {
        const start = at + after.length;
        const length = value.exec(data.toString('latin1', start, at + WINDOW))?.[0].length;
        if (length === undefined) continue;
        onMatch?.(mask);
        data.fill(BLANK, start, start + length);
        if (!anyLength) continue;
        data = data.copyWithin(start + 1, start + length).subarray(0, data.length - length + 1);
        end = Math.max(Math.min(end, start + 1), end - length + 1);
      }
    }
    const masked = data.subarray(0, end);
    data = data.subarray(end);
    return masked;
  }

  for await (const chunk of chunks) {
    if (space.length < WINDOW + chunk.length) space = Buffer.allocUnsafe(WINDOW + chunk.length);
    const kept = data.copy(space);
    data = space.subarray(0, kept + chunk.copy(space, kept));
    yield flush(WINDOW);
  }
  yield flush(0);
}
