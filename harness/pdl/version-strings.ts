import type { ByteReader } from './byte-reader.js';
import type { JobBuilder, Range } from './job-builder.js';

/** Version numbers that drivers write near the start of data that we cannot otherwise read. */
const VERSIONS: { name: string; value: RegExp }[] = [
  { name: 'Ghostscript', value: /(?<=Ghostscript[ :]?)\d+\.?\d+(?:\.\d+)?/g },
];

const SEARCHED = 4096;

export function noteVersionStrings(input: ByteReader, job: JobBuilder, { start, end }: Range): void {
  input.position = start;
  const head = input.peek(Math.min(SEARCHED, end - start)).toString('latin1');
  for (const { name, value } of VERSIONS) {
    for (const { 0: text, index } of head.matchAll(value))
      job.metadata(name, text, { start: start + index, end: start + index + text.length });
  }
}
