import { createWriteStream } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Range } from '../../system/byte-range.js';
import { messageOf, SetupError } from '../../system/setup-error.js';
import { ByteReader } from '../byte-reader.js';
import type { DecodeContext } from '../decoder.js';
import { Undecodable } from '../model.js';

export interface DecoderCall {
  /** For messages. */
  name: string;
  /** For /bin/sh. It starts in an empty folder, with the data's file in "$1" and on its standard input. */
  script: string;
  /** The path of a file on this machine, or the bytes. */
  data: string | Iterable<Uint8Array>;
  /** More files of this machine, by their name in "$INPUTS". */
  inputs?: Record<string, string>;
}

/** A file that the program left in its folder. Its bytes are that range of the result's `input`. */
export interface WrittenFile extends Range {
  name: string;
}

export interface DecoderResult {
  /** Its standard output, as Latin-1. */
  lines: string[];
  /** By name, with numbers in their order. */
  files: WrittenFile[];
  input: ByteReader;
}

const MAX_TEXT_BYTES = 16 * 2 ** 20;
const MAX_RESULT_BYTES = 2 * 2 ** 30;
const FILE_HEADER = /^ *(\d+) ([^\n]*)\n/;

/** Writes each file after a line with its size and name, and the program's standard output first. */
const WRAPPER = `mkdir "$TMPDIR/written" && cd "$TMPDIR/written" || exit
INPUTS=$INPUTS /bin/sh -c "$1" sh "$INPUTS/data" <"$INPUTS/data" >../lines || exit
for file in ../lines ./*; do
  [ ! -f "$file" ] || { printf '%s %s\\n' "$(wc -c <"$file")" "\${file#./}" && cat "$file"; } || exit
done`;

/** Runs a decoding program in a container, and lets `read` use what it wrote. Its failure is `Undecodable`. */
export async function runDecoder<T>(
  { shell, folder }: DecodeContext,
  { name, script, data, inputs }: DecoderCall,
  read: (result: DecoderResult) => T | Promise<T>,
): Promise<T> {
  if (!shell) throw new Undecodable(`there is no stack to run ${name} in`);
  const own = await mkdtemp(join(folder, 'decoder-'));
  const [dataFile, resultFile] = [typeof data === 'string' ? data : join(own, 'data'), join(own, 'result')];
  let input: ByteReader | undefined;
  try {
    if (typeof data !== 'string') await writeFile(dataFile, data);
    const output = shell(WRAPPER, [script], { ...inputs, data: dataFile });
    await pipeline(checked(name, output), createWriteStream(resultFile));
    input = new ByteReader(resultFile);
    return await read(readResult(name, input));
  } finally {
    input?.close();
    await rm(own, { recursive: true, force: true });
  }
}

async function* checked(name: string, output: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let size = 0;
  try {
    for await (const chunk of output) {
      if ((size += chunk.length) > MAX_RESULT_BYTES) throw new Error('it wrote too much');
      yield chunk;
    }
  } catch (error) {
    if (error instanceof SetupError || (error instanceof Error && error.name === 'AbortError')) throw error;
    throw new Undecodable(`${name} failed: ${messageOf(error).split('\n').at(-1)}`);
  }
}

function readResult(program: string, input: ByteReader): DecoderResult {
  const files: WrittenFile[] = [];
  while (!input.atEnd) {
    const [header, size, name = ''] = FILE_HEADER.exec(input.peek(512).toString('latin1')) ?? [];
    const start = input.position + (header?.length ?? 0);
    input.position = start + Number(size);
    // Reading past the end would throw `Invalid`, which is about the job and not about the program.
    if (!(input.position <= input.size)) throw new Undecodable(`the files that ${program} wrote cannot be read`);
    files.push({ name, start, end: input.position });
  }
  const { start = 0, end = 0 } = files.shift() ?? {};
  if (end - start > MAX_TEXT_BYTES) throw new Undecodable(`${program} printed too much text`);
  input.position = start;
  const text = input.bytes(end - start).toString('latin1');
  files.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  return { lines: text.split(/\r?\n/).filter(Boolean), files, input };
}
