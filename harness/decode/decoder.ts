import type { ByteReader } from './byte-reader.js';
import type { JobBuilder } from './job-builder.js';
import type { Equivalences } from './model.js';

/**
 * Runs Ghostscript in a sandbox and streams its standard output. It starts in a folder that holds `inputs` (files of
 * this machine, by their name there). If it fails, the stream throws after the last byte, with Ghostscript's last message.
 */
export type Ghostscript = (words: string[], inputs: Record<string, string>) => AsyncIterable<Buffer>;

/** A setting recorded at a page's first dots, so that a command that moves after them is detected. */
export const PAGE_DATA = 'start of page data';

/** Runs a shell script in the stack and yields its output. It finds `inputs` in "$INPUTS" and `words` in "$@". */
export type Shell = (script: string, words: string[], inputs: Record<string, string>) => AsyncIterable<Buffer>;

/** What decoders need of a stack. */
export interface DecodeTools {
  ghostscript?: Ghostscript;
  shell?: Shell;
  /** The suite's own, which are tried first. */
  decoders?: readonly Decoder[];
}

/** Which pages get a `detail`: `decoded` leaves out PostScript and PDF, which Ghostscript would have to draw twice. */
export type DetailLevel = 'decoded' | 'all';

export interface DecodeContext extends DecodeTools {
  detail?: DetailLevel;
  /** The resolution of the pictures, if not the usual one. */
  dpi?: number;
  /** For temporary files; its owner removes it. */
  folder: string;
}

export interface Decoder {
  language: string;
  /** The ways in which its bytes may differ with no effect. */
  equivalences: Equivalences;
  /** The names of the settings that it did not yet record when snapshots had format 1. */
  unknownToFormat1?: RegExp;
  /** The name of a setting which tells that the job's pages had another size in format 1. */
  resizedSinceFormat1?: string;
  /** A suite's program, which may skip bytes. So data in which it shows no difference does not pass. */
  isFromSuite?: boolean;
  /**
   * `head` is the next 4 KB at most, and `tail` the last 64 bytes of the data. `entered` is the language that a wrapper
   * named, in capitals.
   */
  recognises(head: Buffer, entered: string | undefined, tail: Buffer): boolean;
  /**
   * Reads up to the end, or up to a wrapper's escape (`input.atWrapper()`), which it leaves unread. Every byte must
   * end up in a setting, in metadata or in a picture. It throws `Invalid` for data that a printer would refuse, and
   * `Undecodable` for what it does not implement.
   */
  decode(input: ByteReader, job: JobBuilder, context: DecodeContext): void | Promise<void>;
}
