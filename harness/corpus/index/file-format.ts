// The index file, as "The index file" in docs/corpus-tools.md describes it. Numbers are unsigned, 32-bit, little-endian.
export const MAGIC = 'PPDINDEX';
export const VERSION = 1;

/** Offsets in the header. */
export const HEADER = { version: 8, count: 12, fileSize: 16 };
export const HEADER_BYTES = 20;

/** Offsets in a printer's slot. Each holds the offset and the length of a part. */
export const SLOT = { summary: 0, details: 8 };
export const SLOT_BYTES = 16;
export type SlotPart = keyof typeof SLOT;
