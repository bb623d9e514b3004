import { readFile } from 'node:fs/promises';
import { caseTitle, type CaseName } from '../model/case.js';
import type { CaseResult } from '../model/results.js';
import { writeAtomically } from '../system/atomic-write.js';
import { cacheFolder } from '../system/folders.js';
import { withLock } from '../system/lock.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import type { Settings } from './settings.js';

const FOLDER = 'last-failed';

/** The cases that failed when they last ran, with this control or these PPDs. */
export async function onlyLastFailed(cases: readonly CaseName[], historyKey: string): Promise<CaseName[]> {
  const failed = await readFailed(historyKey);
  if (!failed) throw new SetupError('--last-failed finds no earlier run of these PPDs. Run once without it.');
  return cases.filter((each) => failed.has(caseTitle(each)));
}

/** A write error is only a note, so that the results of the run are not lost. */
export async function rememberFailed(
  results: readonly CaseResult[],
  { historyKey, shard }: Settings['filter'],
  note: (text: string) => void,
): Promise<void> {
  async function update(): Promise<void> {
    const failed = (await readFailed(historyKey)) ?? new Set();
    for (const result of results) {
      if (result.status === 'failed') failed.add(caseTitle(result));
      else if (result.status !== 'skipped') failed.delete(caseTitle(result));
    }
    await writeAtomically(cacheFolder(FOLDER, historyKey), JSON.stringify([...failed]), { durable: false });
  }
  // Shards on one machine share the record, and tend to end together.
  await (shard ? withLock(cacheFolder(FOLDER), update) : update()).catch((error: unknown) =>
    note(`--last-failed will not know this run: ${messageOf(error)}`),
  );
}

function readFailed(historyKey: string): Promise<Set<string> | undefined> {
  return readFile(cacheFolder(FOLDER, historyKey), 'utf8')
    .then((text) => new Set(JSON.parse(text) as string[]))
    .catch(() => undefined);
}
