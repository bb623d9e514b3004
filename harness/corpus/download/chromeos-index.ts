import { z } from 'zod';

export const INDEX_PATHS = Array.from(
  { length: 20 },
  (_, number) => `metadata_v3/index-${String(number).padStart(2, '0')}.json`,
);

const indexFile = z.object({
  ppdIndex: z.record(z.string(), z.object({ ppdMetadata: z.array(z.object({ name: z.string() })) })),
});

/** The PPDs that one file of the index names. */
export function namesInIndex(data: Buffer): string[] {
  const parsed = indexFile.safeParse(JSON.parse(new TextDecoder().decode(data)));
  if (!parsed.success) throw new Error(`it is no PPD index (at "${parsed.error.issues[0]?.path.join('.')}")`);
  return Object.values(parsed.data.ppdIndex).flatMap(({ ppdMetadata }) => ppdMetadata.map(({ name }) => name));
}

export function ppdPath(name: string): string {
  return `ppds_for_metadata_v3/${encodeURIComponent(name)}`;
}
