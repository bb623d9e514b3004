import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { KnownFailure } from '../model/expectation.js';
import { hasCode, messageOf, SetupError } from '../system/setup-error.js';
import { readDigestFile, type DigestTable } from './digest-file.js';
import { KNOWN_FAILURES_FILE, readKnownFailures } from './known-failures.js';
import { NameList, readNameList } from './name-lists.js';
import { PROVENANCE_FILE, readProvenance, type Provenance } from './provenance.js';

const DENYLISTS = ['denylist.txt', 'blacklist.txt', 'digests_denylist.txt', 'digests_blacklist.txt'];
const ENDING = '.digests';
/** Cases with job options have their rows in this subfolder, so that the plain files keep ChromeOS's format. */
export const OPTIONS_FOLDER = 'options';

/** All that a digests folder says a run should find. */
export interface Baseline {
  /** By document; rows with and without options together. */
  tables: Map<string, DigestTable>;
  denylist: NameList;
  knownFailures: KnownFailure[];
  provenance?: Provenance;
}

/** `suiteFolder` is searched for denylists too: older ChromeOS suites keep theirs there. */
export async function readBaseline(folder: string, suiteFolder?: string): Promise<Baseline> {
  const tables = new Map<string, DigestTable>();
  for (const kind of ['plain', 'options'] as const) {
    const from = kind === 'plain' ? folder : join(folder, OPTIONS_FOLDER);
    for (const name of (await namesIn(from)).filter((each) => each.endsWith(ENDING))) {
      const document = name.slice(0, -ENDING.length).normalize('NFC');
      tables.set(
        document,
        new Map([...(tables.get(document) ?? []), ...(await readDigestFile(join(from, name), kind))]),
      );
    }
  }
  const folders = suiteFolder ? [folder, suiteFolder] : [folder];
  return {
    tables,
    denylist: await readNameList(...folders.flatMap((each) => DENYLISTS.map((name) => join(each, name)))),
    knownFailures: await readKnownFailures(join(folder, KNOWN_FAILURES_FILE)),
    provenance: await readProvenance(join(folder, PROVENANCE_FILE)),
  };
}

async function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).catch((error: unknown) => {
    if (hasCode(error, 'ENOENT')) return [];
    throw new SetupError(`Cannot read the digests in ${folder}: ${messageOf(error)}. Check the folder's rights.`);
  });
}

export function digestFilePath(folder: string, document: string, withOptions: boolean): string {
  return join(folder, withOptions ? OPTIONS_FOLDER : '', `${document}${ENDING}`);
}
