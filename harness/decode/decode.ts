import { Undrawable } from '../picture/picture.js';
import { hashOf } from '../system/content-hash.js';
import { hasCode } from '../system/setup-error.js';
import { ByteReader } from './byte-reader.js';
import type { DecodeContext } from './decoder.js';
import { DECODERS } from './decoders.js';
import { COMMON_EQUIVALENCES } from './equivalences.js';
import { isCapture, readCapture } from './ipp-capture.js';
import { JobBuilder } from './job-builder.js';
import { Invalid, NO_DECODER, Undecodable, type DecodedJob, type Page } from './model.js';
import { closingWrapperOffset, readWrapper } from './wrappers.js';

const [HEAD, TAIL] = [4096, 64];
/** Drivers write this near the start of data that has no decoder. */
const GHOSTSCRIPT_VERSION = /(?<=Ghostscript[ :]?)\d+\.?\d+(?:\.\d+)?/g;

/**
 * Decodes a file of printer data. Pictures go to `onPage` as they end; they count only if the result has as many pages.
 * Bad data never throws: the result then has `undecoded`.
 */
export async function decodeFile(
  path: string,
  context: DecodeContext,
  onPage: (page: Page, index: number) => void,
): Promise<DecodedJob> {
  const input = new ByteReader(path);
  const job = new JobBuilder(input, onPage, { wantsDetail: context.detail !== undefined, dpi: context.dpi });
  const progress: Progress = { opaque: [], fault: input.atEnd ? { why: 'it is empty' } : undefined };
  try {
    if (isCapture(input)) await decodeCapture(input, job, context, progress);
    else await decodeData(input, job, context, progress);
    const { fault, opaque, suiteDecoder } = progress;
    return { ...job.finish(fault && { ...fault, hash: hashOf(...opaque) }), suiteDecoder };
  } finally {
    input.close();
  }
}

type Fault = Omit<NonNullable<DecodedJob['undecoded']>, 'hash'>;

interface Progress {
  /** Of the first part that could not be decoded. */
  fault?: Fault;
  /** The hashes of all parts that could not be decoded. */
  opaque: string[];
  suiteDecoder?: string;
}

async function decodeCapture(input: ByteReader, job: JobBuilder, context: DecodeContext, progress: Progress) {
  job.languages.push('IPP');
  try {
    for (const { lines, sizeLine, document } of readCapture(input)) {
      for (const { name, value } of lines) job.setting(name, value);
      job.overrideBytes(sizeLine, '');
      // Its line feed is left out, so that the number of documents must stay the same.
      job.account(COMMON_EQUIVALENCES.derived, sizeLine.start, sizeLine.end - 1);
      input.position = document.start;
      await input.upTo(document.end, () => decodeData(input, job, context, progress));
    }
  } catch (error) {
    if (!(error instanceof Undecodable)) throw error;
    progress.fault ??= faultOf(error, 'IPP', input.position);
    progress.opaque.push(skipOpaque(input, job, 0));
  }
}

async function decodeData(input: ByteReader, job: JobBuilder, context: DecodeContext, progress: Progress) {
  while (!input.atEnd) {
    let start = input.position;
    let rollBack = job.checkpoint();
    let language: string | undefined;
    try {
      const entered = readWrapper(input, job);
      if (input.atEnd || input.atWrapper()) continue;
      [start, rollBack] = [input.position, job.checkpoint()];
      const [tail, head] = [input.tail(TAIL), input.peek(HEAD)];
      const decoder = [...(context.decoders ?? []), ...DECODERS].find((each) => each.recognises(head, entered, tail));
      language = decoder?.language ?? entered;
      if (!decoder) throw new Undecodable(noDecoder(context));
      job.languages.push(decoder.language);
      if (decoder.isFromSuite) progress.suiteDecoder = decoder.language;
      await decoder.decode(input, job, context);
      if (input.position === start) throw new Undecodable(`nothing can be read at byte ${start}`);
    } catch (error) {
      if (!(error instanceof Undecodable || error instanceof Undrawable || error instanceof RangeError)) throw error;
      rollBack();
      progress.fault ??= faultOf(error, language, input.position);
      job.languages.push(language ?? 'unknown');
      progress.opaque.push(skipOpaque(input, job, start));
    }
  }
}

function faultOf(error: Error, language: string | undefined, position: number): Fault {
  const named = (text: string) => [language, text].filter(Boolean).join(': ');
  // Buffer throws these when a decoder reads a field that lies past the end of its block.
  const isShort = hasCode(error, 'ERR_OUT_OF_RANGE') || hasCode(error, 'ERR_BUFFER_OUT_OF_BOUNDS');
  const broken = isShort ? new Invalid('a block is too short for its fields') : error;
  if (!(broken instanceof Invalid)) return { why: named(error.message) };
  const invalid = { offset: broken.offset ?? position, rule: broken.message };
  return { why: named(`${invalid.rule}, at byte ${invalid.offset}`), invalid };
}

function noDecoder({ decoders = [] }: DecodeContext): string {
  const own = decoders.length > 0 ? ', and no entry of decoders.toml matches it' : '';
  return NO_DECODER + own;
}

/** Skips everything except the closing PJL lines, and returns the hash of the skipped bytes. */
function skipOpaque(input: ByteReader, job: JobBuilder, start: number): string {
  input.position = start;
  const range = { start, end: closingWrapperOffset(input) };
  const head = input.peek(Math.min(HEAD, range.end - start)).toString('latin1');
  for (const { 0: text, index } of head.matchAll(GHOSTSCRIPT_VERSION))
    job.metadata('Ghostscript', text, { start: start + index, end: start + index + text.length });
  return job.hash(range);
}
