import { z } from 'zod';
import { PPD_GENERATORS } from './printer-file.js';
import { RUNTIMES } from './runtimes.js';

const [text, texts, flag, number] = [z.string(), z.array(z.string()), z.boolean(), z.number()];

/** The flags that choose the cases and decide their results. A shard stores them for `merge`. */
export const caseFlags = z
  .object({
    control: text,
    suite: text,
    ppds: texts,
    /** What makes the PPDs of `.ipp` files. */
    ppdGenerator: z.enum(PPD_GENERATORS),
    docs: texts,
    /** Which files of a folder or archive are documents: `pdf` (default), `ps`, `image`, `text` or `all`. */
    docTypes: texts,
    digests: text,
    update: flag,
    /** `update` also keeps each output, for the pictures and the full verdict of a later mismatch. */
    keepOutputs: flag,
    /** Each as for `lp -o`. */
    options: texts,
    /** Add option cases derived from each PPD. */
    sweep: flag,
    /** Judge the content of each output. */
    check: flag,
    /** How the printer answers: the name of a persona, or a JSON file. */
    persona: text,
    stack: text,
    /** Debian packages to add to a `debian:` stack. */
    packages: texts,
    overlays: texts,
    runtime: z.enum(RUNTIMES),
    /** Seconds for one job. */
    timeout: number,
    /** Megabytes for one job. */
    maxOutput: number,
    repeat: number,
    strict: flag,
    lastFailed: flag,
  })
  .partial();

/** The flags of `ppdproof run`. Each overrides the control. */
export interface RunFlags extends z.infer<typeof caseFlags> {
  /** A folder to dump into; false for none, whatever the control says. */
  outputs?: string | false;
  debug?: boolean;
  jobs?: number;
  /** Any warning fails the run, and `update` then writes nothing. */
  failOnWarnings?: boolean;
  grep?: string;
  /** A `grep` that matches nothing gives a run without cases, and no error. */
  passWithNoCases?: boolean;
  /** False prints every case, and keeps none for later runs. */
  cache?: boolean;
  /** One part of the cases, such as `1/4`. */
  shard?: string;
  /** The address of a Redis server, whose workers then print the cases. It may hold a password, so it is never stored. */
  queue?: string;
}
