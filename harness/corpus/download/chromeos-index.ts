import { z } from 'zod';
import { validate } from '../../system/schema-errors.js';

export const INDEX_PATHS = Array.from(
  { length: 20 },
  (_, number) => `metadata_v3/index-${String(number).padStart(2, '0')}.json`,
);

const indexFile = z.object({
  ppdIndex: z.record(z.string(), z.object({ ppdMetadata: z.array(z.object({ name: z.string() })) })),
});

export function namesInIndex(data: Buffer): string[] {
  const parsed = validate(indexFile, JSON.parse(new TextDecoder().decode(data)));
  if (parsed.problems) throw new Error(`it is no PPD index (${parsed.problems[0]?.text})`);
  return Object.values(parsed.data.ppdIndex).flatMap(({ ppdMetadata }) => ppdMetadata.map(({ name }) => name));
}

export function ppdPath(name: string): string {
  return `ppds_for_metadata_v3/${encodeURIComponent(name)}`;
}
