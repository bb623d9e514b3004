import { appendFileSync, createReadStream } from 'node:fs';
import { join } from 'node:path';
import { hashOf, hashOfFile } from '../system/content-hash.js';
import type { Ghostscript } from './decoder.js';

/** About ten pages. */
const MAX_BYTES = 64 * 2 ** 20;
const CHUNK_BYTES = 1 << 20;

/** Ghostscript's outputs, for a file that is decoded again in more detail and needs the same pages a second time. */
export class KeptRuns {
  private readonly files = new Map<string, string>();
  private count = 0;

  /** Also saves each output in `folder`, if it is read to its end and is not too large. */
  keeping(ghostscript: Ghostscript, folder: string): Ghostscript {
    const { files } = this;
    const newFile = () => join(folder, `run${++this.count}`);
    return async function* (words, inputs) {
      const file = newFile();
      let size = 0;
      for await (const chunk of ghostscript(words, inputs)) {
        if ((size += chunk.length) <= MAX_BYTES) appendFileSync(file, chunk);
        yield chunk;
      }
      if (size > 0 && size <= MAX_BYTES) files.set(await keyOf(words, inputs), file);
    };
  }

  /** Answers a call that has been made before from its saved output. */
  reusing(ghostscript: Ghostscript): Ghostscript {
    const { files } = this;
    return async function* (words, inputs) {
      const file = files.get(await keyOf(words, inputs));
      yield* file ? createReadStream(file, { highWaterMark: CHUNK_BYTES }) : ghostscript(words, inputs);
    };
  }
}

async function keyOf(words: string[], inputs: Record<string, string>): Promise<string> {
  const contents = await Promise.all(Object.values(inputs).map(hashOfFile));
  return hashOf(JSON.stringify([words, Object.keys(inputs)]), ...contents);
}
