import type { JobBuilder } from '../job-builder.js';
import type { Equivalences } from '../model.js';
import { JBIG_HEADER_BYTES, jbigStripeEnds, resetsAfterStripe } from './jbig.js';

/** For the table of each language that carries JBIG. */
export const JBIG_EQUIVALENCES = {
  jbig: {
    name: 'JBIG data',
    reason: 'T.82 defines the dots of a stream. Its header must be the same, and its kinds of markers are settings.',
  },
  pieces: {
    name: 'the lengths of JBIG data and of its pieces',
    reason: 'A printer joins the pieces. One that is empty, unaligned or larger than drivers make it is a setting.',
  },
} satisfies Equivalences;

/** A part of a JBIG stream. `start` is its offset in the file, unless its bytes are to stay unaccounted. */
export interface Piece {
  data: Buffer;
  start?: number;
}

/** What a language's drivers keep to, since printers are known or likely to need it. */
export interface PieceRules {
  /** Pieces are a multiple of this long. NULs fill the last. */
  alignment?: number;
  maxBytes?: number;
}

/** Where a stream is, for messages. */
export function offsetOf(pieces: Piece[]): number | undefined {
  return pieces.find(({ start }) => start !== undefined)?.start;
}

export function joinPieces(pieces: Piece[]): Buffer {
  return Buffer.concat(pieces.map(({ data }) => data));
}

/**
 * Accounts for the coded dots of `stream`, and for `trailer` more bytes that the caller has checked. The sizes of the
 * pieces follow from the picture, so only those that break the rules are recorded. Returns the number of NULs that the
 * alignment does not explain.
 */
export function recordPieces(job: JobBuilder, stream: Buffer, pieces: Piece[], rules: PieceRules, trailer = 0): number {
  const { alignment = 1, maxBytes = Infinity } = rules;
  const stripeEnds = jbigStripeEnds(stream, offsetOf(pieces));
  const length = stripeEnds.at(-1) as number;
  const nuls = stream.length - length;
  const end = length + (nuls % alignment) + trailer;
  if (stripeEnds.some((at) => resetsAfterStripe(stream, at))) job.uses('JBIG marker', 'SDRST');
  let at = 0;
  for (const { data, start } of pieces) {
    const [from, to] = [Math.max(0, JBIG_HEADER_BYTES - at), Math.min(data.length, end - at)];
    const isHeader = at === 0 && data.length === JBIG_HEADER_BYTES;
    if (start !== undefined) job.account(JBIG_EQUIVALENCES.jbig, start + from, start + to);
    if (data.length === 0) job.uses('JBIG piece', 'empty');
    if (to > maxBytes) job.uses('JBIG piece', `more than ${maxBytes} bytes`);
    if (!isHeader && data.length % alignment) job.uses('JBIG piece', `not a multiple of ${alignment} bytes`);
    at += data.length;
  }
  return nuls - (nuls % alignment);
}
