import { shardText } from '../../plan/shards/shard.js';
import { describePackageChanges } from '../../stack/packages.js';
import { SetupError } from '../../system/setup-error.js';
import { shortList } from '../../system/text/printable.js';
import type { ShardFile } from './read-shard.js';

const SHOWN = 8;
const SAME_COMMAND = 'Run every shard with the same command and files.';

/** What the shards of one run have in common, the most informative first. */
const COMMON: { what: string; of(file: ShardFile): string; step: string }[] = [
  { what: 'command', of: ({ results }) => (results.before ? 'compare' : 'run'), step: 'Merge each by itself.' },
  { what: 'control', of: ({ results }) => results.control ?? 'none', step: 'Merge each control by itself.' },
  { what: 'number of shards', of: ({ shard }) => String(shard.count), step: 'Give every --shard i/n the same n.' },
  { what: 'digest scheme', of: ({ results }) => String(results.scheme), step: 'Run every shard with one ppdproof.' },
  {
    what: 'stack or overlays',
    of: ({ shard }) => `fingerprint ${shard.fingerprints.join(' → ')}`,
    step: 'Run every shard on the same software; `ppdproof stack show` prints its fingerprint.',
  },
  { what: 'plan', of: ({ shard }) => `${shard.total} cases, hash ${shard.plan}`, step: SAME_COMMAND },
];

/** The files in the order of their shards, if they are all the shards of one run, each once. */
export function validateShards(files: readonly ShardFile[]): [ShardFile, ...ShardFile[]] {
  const [first, ...others] = files.toSorted((a, b) => a.shard.index - b.shard.index);
  if (!first) throw new SetupError("There is nothing to merge. Give the file that each shard's --json wrote.");
  const byIndex = new Map([[first.shard.index, first.file]]);
  for (const other of others) {
    refuseDifference(first, other);
    const duplicate = byIndex.get(other.shard.index);
    if (duplicate !== undefined) {
      throw new SetupError(
        `${duplicate} and ${other.file} are both shard ${shardText(other.shard)}. Give each shard once.`,
      );
    }
    byIndex.set(other.shard.index, other.file);
  }
  const { count } = first.shard;
  const missing = Array.from({ length: count }, (_, at) => at + 1)
    .filter((index) => !byIndex.has(index))
    .map((index) => shardText({ index, count }));
  if (missing.length === 0) return [first, ...others];
  const subject = missing.length === 1 ? `Shard ${missing[0]} is` : `Shards ${shortList(missing, SHOWN)} are`;
  throw new SetupError(
    `${subject} missing beside ${shortList([...byIndex.values()], SHOWN)}. Add the file that --shard ${missing[0]} --json wrote, or run that shard.`,
  );
}

function refuseDifference(first: ShardFile, other: ShardFile): void {
  const conditions = Object.keys({ ...first.shard.conditions, ...other.shard.conditions }).map((what) => ({
    what,
    of: ({ shard }: ShardFile) => shard.conditions[what] || 'none',
    step: SAME_COMMAND,
  }));
  const differing = [...COMMON, ...conditions].find(({ of }) => of(first) !== of(other));
  if (!differing) return;
  const { what, of, step } = differing;
  const packages = describePackageChanges(first.results.stack.packages, other.results.stack.packages);
  const detail = packages.length > 0 ? ` Packages differ: ${shortList(packages, SHOWN)}.` : '';
  throw new SetupError(
    `${first.file} and ${other.file} differ in ${what}: ${of(first)} against ${of(other)}.${detail} ${step}`,
  );
}
