import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { JobLog } from '../cups/job-log.js';
import type { PrintedJob } from '../cups/printed-job.js';
import type { PrintedCase } from '../execute/print-case.js';
import type { CaseTask } from '../model/task.js';
import type { Sandbox } from '../stack/sandbox.js';
import { hashOfFile } from '../system/content-hash.js';
import type { ContentStore } from './content-store.js';
import type { CacheEntry } from './entry-store.js';

/** Stores a job's output, and returns what its entry needs for `restoreCase`. */
export async function storeFiles(
  job: PrintedJob,
  outputs: ContentStore,
): Promise<Pick<CacheEntry, 'output' | 'banners' | 'generatedPpd'>> {
  const output = await hashOfFile(job.outputFile);
  await outputs.put(output, job.outputFile, output);
  const generatedPpd = job.generatedPpdFile && (await readFile(job.generatedPpdFile, 'base64'));
  return { output, banners: [...(job.banners ?? [])], generatedPpd };
}

/** Lays out an entry's files in a new workspace, where they can be decoded and replayed as those of a fresh print. */
export async function restoreCase(
  sandbox: Sandbox,
  task: CaseTask,
  entry: CacheEntry,
  outputs: ContentStore,
): Promise<PrintedCase | undefined> {
  const workspace = await sandbox.workspace();
  const [outputFile, logFile, ppdFile] = ['output', 'log', 'generated.ppd'].map((name) =>
    join(workspace.folder, name),
  ) as [string, string, string];
  if (!(await outputs.get(entry.output, outputFile))) return void (await workspace.remove());
  await writeFile(logFile, entry.log);
  if (entry.generatedPpd) await writeFile(ppdFile, entry.generatedPpd, 'base64');
  const log = new JobLog();
  for (const line of entry.log.split('\n').slice(0, -1)) log.read(line);
  const { failure, size } = entry.capture;
  const files = { outputFile, logFile, generatedPpdFile: entry.generatedPpd && ppdFile };
  const job = { ...files, failure, size, log, banners: new Map(entry.banners), workspace };
  return { sandbox, task, capture: { ...entry.capture, seconds: 0 }, job, isCached: true, release: workspace.remove };
}
