import { join } from 'node:path';
import { z } from 'zod';
import { SCHEME } from '../digest/digest.js';
import { describePackageChanges, type Packages } from '../stack/packages.js';
import type { RecordedStack } from '../stack/sources/debian/debian.js';
import { byBytes } from '../system/byte-order.js';
import { SetupError } from '../system/setup-error.js';
import { readDataFile } from './data-file.js';
import { openSuite } from './suite.js';

export const PROVENANCE_FILE = 'stack.json';
const FORMAT = 1;

const recording = z.object({
  scheme: z.number(),
  stack: z.string(),
  /** Whether any were used; absent if an earlier version recorded the rows. */
  overlays: z.boolean().optional(),
  packages: z.record(z.string(), z.string()),
});
const provenance = recording.extend({
  version: z.number(),
  /** PPDs that an update left out keep the recording that their rows came from. */
  earlier: z.array(recording.extend({ ppds: z.array(z.string()) })).default([]),
});

/** What digests were recorded with. */
export type Recording = z.infer<typeof recording>;
export type Provenance = z.infer<typeof provenance>;

export async function readProvenance(path: string): Promise<Provenance | undefined> {
  const { version = FORMAT } = (await readDataFile(path, z.object({ version: z.number() }))) ?? {};
  if (version > FORMAT) throw new SetupError(`${path} has format ${version}, from a newer ppdproof. Upgrade ppdproof.`);
  return readDataFile(path, provenance);
}

function recordingOf(known: Provenance, ppd: string): Recording {
  return known.earlier.find(({ ppds }) => ppds.includes(ppd)) ?? known;
}

/** After an update with `now`; `untouched` are the PPDs that have rows and were not part of it. */
export function updatedProvenance(known: Provenance | undefined, now: Recording, untouched: Set<string>): Provenance {
  const earlier = new Map<Recording, string[]>();
  const isNow = (other: Recording) =>
    other.scheme === now.scheme &&
    other.overlays === now.overlays &&
    JSON.stringify(other.packages) === JSON.stringify(now.packages);
  for (const ppd of known ? [...untouched].sort(byBytes) : []) {
    const origin = known ? recordingOf(known, ppd) : now;
    if (!earlier.has(origin)) earlier.set(origin, []);
    earlier.get(origin)?.push(ppd);
  }
  return {
    version: FORMAT,
    ...now,
    earlier: [...earlier]
      .filter(([origin]) => !isNow(origin))
      .map(([origin, ppds]) => ({ ...recording.parse(origin), ppds })),
  };
}

/** How `packages` differ from those that these PPDs' digests were recorded with. Refuses digests of a newer scheme. */
export function changesSinceRecording(
  known: Provenance | undefined,
  cases: readonly { ppd: string }[],
  packages: Packages,
): string[] {
  const recordings = recordingsOf(known, cases);
  const newer = recordings.find(({ scheme }) => scheme > SCHEME);
  if (newer) {
    throw new SetupError(
      `The digests were recorded with scheme ${newer.scheme}, and this ppdproof has scheme ${SCHEME}. Upgrade ppdproof.`,
    );
  }
  return [...new Set(recordings.flatMap((each) => describePackageChanges(each.packages, packages)))];
}

/** True only if all of these PPDs' digests are known to come from the latest recording, and that used no overlay. */
export function wasRecordedWithoutOverlays(
  known: Provenance | undefined,
  cases: readonly { ppd: string }[],
): boolean | undefined {
  return known && known.overlays === false && recordingsOf(known, cases).every((each) => each === known);
}

function recordingsOf(known: Provenance | undefined, cases: readonly { ppd: string }[]): Recording[] {
  return known ? [...new Set([...new Set(cases.map(({ ppd }) => ppd))].map((ppd) => recordingOf(known, ppd)))] : [];
}

/** The stack of the last update of a digests folder. */
export async function readRecordedStack(
  folder: string,
  ifDifferent: RecordedStack['ifDifferent'],
): Promise<RecordedStack | undefined> {
  const known = await readProvenance(join(folder, PROVENANCE_FILE));
  return known && { stack: known.stack, packages: known.packages, folder, ifDifferent };
}

/** Of the suite in the current folder, or else of the bundled one. */
export function defaultDigests(): string {
  return join(openSuite().folder, 'digests');
}
