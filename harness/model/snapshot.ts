import { z } from 'zod';

const text = z.string();
const entries = z.array(z.object({ name: text, value: text, after: z.int().nonnegative() }));

/** Increase it when the text changes, or when the decoders record more or draw a page otherwise. */
export const SNAPSHOT_FORMAT = 2;

/** A readable account of one capture. It explains a mismatch, and never decides one. */
export const snapshot = z.object({
  /** The format that it was taken in, which a file of a later format keeps. Absent for format 1. */
  format: z.int().optional(),
  digest: text,
  size: z.int().nonnegative(),
  /** The PPD's `ModelName`, by which a run finds it in a stack that has renamed it. */
  model: text.optional(),
  /** Hashes of the inputs. */
  ppd: text,
  document: text,
  /** A stage has no digest if it could not be run again alone. `readsRaster` is not stored. */
  stages: z.array(z.object({ name: text, digest: text.optional(), readsRaster: z.boolean().optional() })),
  /** The rest is as the decoders give it; see `DecodedJob`. */
  languages: z.array(text),
  body: text,
  undecoded: z
    .object({ why: text, hash: text, invalid: z.object({ offset: z.int(), rule: text }).optional() })
    .optional(),
  settings: entries,
  derived: entries,
  metadata: entries,
  /** `hash` is of the page's picture, and `ink` is the percentage of it that is covered. */
  pages: z.array(z.object({ header: z.record(text, text), ink: z.number(), hash: text })),
});
export type Snapshot = z.infer<typeof snapshot>;
