import { readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { writeAtomically } from '../system/atomic-write.js';
import { hashOf } from '../system/content-hash.js';
import { cacheFolder } from '../system/folders.js';
import { withLock } from '../system/lock.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import { caseTitle, type CaseName } from '../model/case.js';
import type { CaseResult } from '../model/results.js';
import type { Settings } from './settings.js';

/** The cases that failed when they last ran, with this control or these PPDs. */
export async function onlyLastFailed(cases: readonly CaseName[], settings: Settings): Promise<CaseName[]> {
  const failed = await readFailed(settings);
  if (!failed) throw new SetupError('--last-failed finds no earlier run of these PPDs. Run once without it.');
  return cases.filter((each) => failed.has(caseTitle(each)));
}

/** The results of a whole run are worth more than this record. */
export async function rememberFailed(results: readonly CaseResult[], settings: Settings): Promise<void> {
  const update = () => updateRecord(results, settings);
  // Shards on one machine share the record, and tend to end together.
  await (settings.shard === undefined ? update() : withLock(dirname(recordPath(settings)), update)).catch(
    (error: unknown) =>
      settings.onEvent?.({ type: 'note', text: `--last-failed will not know this run: ${messageOf(error)}` }),
  );
}

async function updateRecord(results: readonly CaseResult[], settings: Settings): Promise<void> {
  const failed = (await readFailed(settings)) ?? new Set();
  for (const result of results) {
    if (result.status === 'failed') failed.add(caseTitle(result));
    else if (result.status !== 'skipped') failed.delete(caseTitle(result));
  }
  await writeAtomically(recordPath(settings), JSON.stringify([...failed]), { durable: false });
}

function readFailed(settings: Settings): Promise<Set<string> | undefined> {
  return readFile(recordPath(settings), 'utf8')
    .then((text) => new Set(JSON.parse(text) as string[]))
    .catch(() => undefined);
}

function recordPath({ suite, ppds, comparing = [] }: Settings): string {
  const sets = ppds.map((each) => (each.kind === 'path' ? resolve(each.path) : String(each.names)));
  return cacheFolder('last-failed', hashOf(suite?.folder ?? '', comparing.join('\0'), ...sets));
}
