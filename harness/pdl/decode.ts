import { hashOf } from '../system/content-hash.js';
import { ByteReader, UEL } from './byte-reader.js';
import type { DecodeContext } from './decoder.js';
import { JobBuilder } from './job-builder.js';
import { DECODERS } from './languages.js';
import { Undecodable, type DecodedJob, type Page } from './model.js';
import { noteVersionStrings } from './version-strings.js';
import { readWrapper } from './wrappers.js';

const HEAD = 4096;

/**
 * Decodes a file of printer data. Pictures go to `onPage` as they end; they count only if the result has as many pages.
 * Bad data never throws: it gives a result with `undecoded`.
 */
export async function decodeFile(
  path: string,
  context: DecodeContext,
  onPage: (page: Page, index: number) => void,
): Promise<DecodedJob> {
  const input = new ByteReader(path);
  const job = new JobBuilder(onPage);
  const opaque: string[] = [];
  let why = input.atEnd ? 'it is empty' : undefined;
  try {
    while (!input.atEnd) {
      let start = input.position;
      let rollBack = job.checkpoint();
      let language: string | undefined;
      try {
        const entered = readWrapper(input, job);
        if (input.atEnd || input.atWrapper()) continue;
        [start, rollBack] = [input.position, job.checkpoint()];
        const decoder = DECODERS.find((each) => each.recognises(input.peek(HEAD), entered));
        language = decoder?.language ?? entered;
        if (!decoder) throw new Undecodable('there is no decoder for this language');
        job.languages.push(decoder.language);
        await decoder.decode(input, job, context);
        if (input.position === start) throw new Undecodable(`nothing can be read at byte ${start}`);
      } catch (error) {
        // A RangeError is a decoder reading past a block whose length the data misstated.
        if (!(error instanceof Undecodable || error instanceof RangeError)) throw error;
        rollBack();
        why ??= [language, error.message].filter(Boolean).join(': ');
        job.languages.push(language ?? 'unknown');
        opaque.push(skipOpaque(input, job, start));
      }
    }
    return job.finish(input, why === undefined ? undefined : { why, hash: hashOf(...opaque) });
  } finally {
    input.close();
  }
}

/** Passes over all but the closing lines of PJL, and gives the hash of what it passed. */
function skipOpaque(input: ByteReader, job: JobBuilder, start: number): string {
  input.position = Math.max(start + 1, input.size - HEAD);
  const tail = input.peek(HEAD).toString('latin1');
  const closing = new RegExp(
    `${UEL.toString('latin1')}(?:${UEL.toString('latin1')}|@PJL[^\\n\\x1b]*(?=[\\n\\x1b]|$)|[\\r\\n])*$`,
  ).exec(tail);
  const range = { start, end: closing ? input.position + closing.index : input.size };
  noteVersionStrings(input, job, range);
  return job.hash(input, range);
}
