import { join } from 'node:path';
import { baselineFor, resolveSettings } from '../harness/plan/settings.js';
import { findDocuments } from '../harness/documents/find-documents.js';
import { rowKey } from '../harness/suite/digest-file.js';
import { CLUSTER_FILES, readClusters } from '../harness/suite/name-lists.js';
import { findSnapshot } from '../harness/suite/snapshots.js';
import { packageFolder } from '../harness/system/folders.js';
import { withScratch } from '../harness/system/scratch.js';

// How much of core can be decoded, by the snapshots that the last `run core_test -u` recorded.

const settings = await resolveSettings({ suite: packageFolder(), control: 'core_test' });
const { tables } = await baselineFor(settings);
const { docs, docTypes } = settings.sources;
const documents = await withScratch((scratch) => findDocuments(docs, scratch, docTypes, console.error));
const clusters = await readClusters(join(packageFolder(), 'clusters', CLUSTER_FILES.large));

/** Undefined if the PPD prints nothing, and empty if all its outputs decode. */
async function whyUndecoded(ppd: string): Promise<string | undefined> {
  const reasons: string[] = [];
  for (const doc of documents.keys()) {
    const row = tables.get(doc)?.get(rowKey(ppd, ''));
    const found = row && (await findSnapshot(settings.digests ?? '', { ppd, doc, options: '' }, row.digest));
    if (found) reasons.push('problem' in found ? found.problem : (found.undecoded?.why ?? ''));
  }
  return reasons.find(Boolean) ?? reasons[0];
}

const printing: { ppd: string; size: number; why: string }[] = [];
for (const [ppd = '', ...others] of clusters) {
  const why = await whyUndecoded(ppd);
  if (why !== undefined) printing.push({ ppd, size: others.length + 1, why });
}
const decoded = printing.filter(({ why }) => !why);
const [covered = 0, all = 0] = [decoded, printing].map((rows) => rows.reduce((sum, { size }) => sum + size, 0));
for (const { ppd, size, why } of printing.sort((a, b) => b.size - a.size))
  if (why) console.log(`${String(size).padStart(5)}  ${ppd}: ${why}`);
console.log(`${decoded.length} of core's ${printing.length} printing PPDs decode on every document.`);
console.log(`They stand for ${covered} of the ${all} PPDs in those clusters: ${((100 * covered) / all).toFixed(1)}%.`);
