import { join } from 'node:path';
import type { RecordedStack } from '../stack/sources/debian/debian.js';
import { PROVENANCE_FILE, readProvenance } from './provenance.js';
import { openSuite } from './suite.js';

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
