import { MAX_SHARDS } from '../../model/results.js';
import { SetupError } from '../../system/setup-error.js';

/** Part `index` of `count`, from 1. */
export interface Shard {
  index: number;
  count: number;
}

export function parseShard(text: string): Shard {
  const [, index = NaN, count = NaN] = /^(\d+)\/(\d+)$/.exec(text)?.map(Number) ?? [];
  if (index >= 1 && index <= count && count <= MAX_SHARDS) return { index, count };
  throw new SetupError(
    `--shard ${text} names no shard. Write i/n, such as 1/4, with i from 1 to n and n up to ${MAX_SHARDS}.`,
  );
}

export function shardText({ index, count }: Shard): string {
  return `${index}/${count}`;
}
