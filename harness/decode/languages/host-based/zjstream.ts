// Zenographics' ZjStream, and its variant SLX: chunks of items around JBIG planes. They are read as foo2zjs, foo2hp and
// foo2slx write them.
import type { ByteReader } from '../../byte-reader.js';
import type { Decoder } from '../../decoder.js';
import { Invalid, Undecodable } from '../../model.js';
import { hostBasedDecoder, type PendingJob } from './pending-job.js';
import { CHUNK_HEADER, itemName, numbersOf, readChunk, type Chunk } from './zj-chunks.js';
import { SLX_DIALECT, ZJSTREAM_DIALECT, type ChunkDialect } from './zj-dialects.js';
import { ZjPage } from './zj-page.js';

export const ZJSTREAM = decoderOf(ZJSTREAM_DIALECT);
export const SLX = decoderOf(SLX_DIALECT);

const CHUNKS = [
  ...['start of job', 'end of job', 'start of page', 'end of page', 'JBIG header', 'JBIG data', 'end of JBIG'],
  ...[undefined, undefined, 'start of plane', 'end of plane', 'pause', 'band'],
];
const WITH_DATA = /^(JBIG header|JBIG data|band)$/;
const DOT_COUNT = / (dots|blanks)$/;

function decoderOf(dialect: ChunkDialect): Decoder {
  return hostBasedDecoder(
    dialect.language,
    (head) => head.toString('latin1', 0, 4) === dialect.magic,
    (input, job) => readJob(input, job, dialect),
  );
}

function readJob(input: ByteReader, job: PendingJob, dialect: ChunkDialect): void {
  input.position += dialect.magic.length;
  let ofJob: Record<string, number | undefined> | undefined;
  let page: ZjPage | undefined;
  for (;;) {
    const start = input.position;
    const chunk = readChunk(input, dialect.signature);
    const name = CHUNKS[chunk.type];
    if (!name) throw new Undecodable(`the chunk of type ${chunk.type} at byte ${start} is not decoded`);
    record(job, name, chunk, dialect);
    if (name === 'JBIG data') job.framing(start, start + CHUNK_HEADER);
    else if (name === 'band') job.framing(start, start + 4);
    const values = numbersOf(chunk.items, dialect.items);
    if (name === 'start of job' && !ofJob) ofJob = values;
    else if (name === 'end of job' && ofJob && !page) return;
    else if (name === 'start of page' && ofJob && !page) page = new ZjPage(job, dialect, { ...ofJob, ...values });
    else if (name === 'end of page' && page) page = void page.end();
    else if (!(page?.read(name, chunk, values) ?? name === 'pause'))
      throw new Invalid(`the chunk "${name}" is out of place`, start);
  }
}

function record(job: PendingJob, name: string, { reserved, items, data }: Chunk, dialect: ChunkDialect): void {
  if (data.length > 0 && !WITH_DATA.test(name)) job.setting(`data in ${name}`, data);
  // The number of data chunks follows from the picture.
  if (name !== 'JBIG data' || reserved > 0) job.setting(name, reserved || '');
  for (const { id, value, ...range } of items) {
    const isCount = typeof value === 'number' && DOT_COUNT.test(dialect.items[id] ?? '');
    if (isCount) job.dotCount(itemName(id, dialect.items), String(value), range);
    else job.setting(itemName(id, dialect.items), value);
  }
}
