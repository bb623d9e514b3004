import { z } from 'zod';
import { runResults, type RunResults, type ShardRecord } from '../../model/results.js';
import { validate } from '../../system/schema-errors.js';
import { messageOf, SetupError } from '../../system/setup-error.js';
import { readText } from '../../system/text/text-file.js';

export interface ShardFile {
  file: string;
  results: RunResults;
  shard: ShardRecord;
}

const AGAIN = 'Run that shard again, and give the file that its --json wrote.';

/** The results of one complete shard, with any fields that this version does not know. */
export async function readShard(file: string): Promise<ShardFile> {
  const results = validated(await readJson(file), file);
  const { shard, cases, interrupted } = results;
  if (!shard) throw new SetupError(`${file} is from a run without --shard, or a merge. Give only the shards' files.`);
  if (interrupted) throw new SetupError(`${file} is from a shard that was interrupted. ${AGAIN}`);
  if (cases.length !== shard.positions.length) {
    throw new SetupError(`${file} holds ${cases.length} of its ${shard.positions.length} cases. ${AGAIN}`);
  }
  return { file, results, shard };
}

async function readJson(file: string): Promise<unknown> {
  const json = await readText(file);
  if (json === undefined)
    throw new SetupError(`There is no file ${file}. Give the file that each shard's --json wrote.`);
  try {
    return JSON.parse(json);
  } catch (error) {
    throw new SetupError(`${file} is cut short or is not JSON: ${messageOf(error).split('\n')[0]}. ${AGAIN}`);
  }
}

function validated(data: unknown, file: string): RunResults {
  const [problem] = validate(runResults, data).problems ?? [];
  // The schema's own copy would lack unknown fields.
  if (!problem) return data as RunResults;
  if (z.object({ version: z.number().gt(1), cases: z.array(z.unknown()) }).safeParse(data).success) {
    throw new SetupError(`${file} is from a newer ppdproof. Upgrade ppdproof.`);
  }
  throw new SetupError(`${file} does not hold ppdproof's results (${problem.text}). Give the files that --json wrote.`);
}
