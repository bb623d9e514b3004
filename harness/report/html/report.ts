import { join } from 'node:path';
import type { EvidenceReceiver } from '../../model/events.js';
import type { RunResults } from '../../model/results.js';
import { writeAtomically } from '../../system/atomic-write.js';
import type { Rerun } from '../summary.js';
import { EvidenceStore } from './evidence-store.js';
import { loadPage } from './page.js';
import { reportData } from './report-data.js';
import { INDEX_FILE, withReportFolder } from './report-folder.js';

/** Runs `work` and writes its report into `folder`. An earlier report there stays until the new one is whole. */
export async function withHtmlReport(
  folder: string,
  rerun: Rerun,
  work: (receive: EvidenceReceiver) => Promise<RunResults>,
): Promise<RunResults> {
  const render = await loadPage();
  return withReportFolder(folder, async (keepOnly) => {
    const store = new EvidenceStore(folder);
    const results = await work((evidence) => store.receive(evidence));
    await writeAtomically(join(folder, INDEX_FILE), render(reportData(results, rerun, store)));
    keepOnly(store.files());
    return results;
  });
}
