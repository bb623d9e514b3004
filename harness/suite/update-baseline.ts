import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { DigestRow } from '../model/expectation.js';
import type { RowChange } from '../model/results.js';
import type { Snapshot } from '../model/snapshot.js';
import { removeDrafts, writeAllAtomically } from '../system/atomic-write.js';
import { withLock } from '../system/lock.js';
import { digestFilePath, OPTIONS_FOLDER, readBaseline } from './baseline.js';
import { formatDigestFile, rowKey, type DigestTable } from './digest-file.js';
import { keepOutputs, OUTPUTS_FOLDER, removeUnusedOutputs } from './kept-outputs.js';
import { PROVENANCE_FILE, updatedProvenance, type Recording } from './provenance.js';
import { snapshotEdits, SNAPSHOTS_FOLDER } from './snapshots.js';

/** A row as it should be from now on; without a digest, it is removed. */
export type RowEdit = Omit<RowChange, 'kind' | 'before'>;

/** What is stored beside the rows. */
export interface Attachments {
  /** By `rowTitle`. */
  snapshots?: ReadonlyMap<string, Snapshot>;
  /** Compressed files, by digest. */
  outputs?: ReadonlyMap<string, string>;
  /** Whether to remove the snapshots and outputs that no row needs. */
  prune?: boolean;
}

/** Applies edits to the files as they are now, under a lock, so that concurrent updates of other rows survive. */
export function updateBaseline(
  folder: string,
  edits: readonly RowEdit[],
  recording: Recording,
  { snapshots = new Map(), outputs = new Map(), prune = false }: Attachments = {},
): Promise<RowChange[]> {
  return withLock(folder, async () => {
    for (const name of ['', OPTIONS_FOLDER, SNAPSHOTS_FOLDER, OUTPUTS_FOLDER]) await removeDrafts(join(folder, name));
    const { tables, provenance } = await readBaseline(folder);
    const changes = edits.flatMap((edit) => {
      if (!tables.has(edit.doc)) tables.set(edit.doc, new Map());
      return applyEdit(tables.get(edit.doc) ?? new Map<string, DigestRow>(), edit);
    });

    const files = new Map<string, string>();
    for (const { doc, options } of changes) {
      const path = digestFilePath(folder, doc, options !== '');
      if (files.has(path)) continue;
      const rows = [...(tables.get(doc)?.values() ?? [])].filter((row) => (row.options === '') === (options === ''));
      files.set(path, formatDigestFile(rows));
    }

    const edited = new Set(edits.map(({ doc, ppd, options }) => `${doc}\t${rowKey(ppd, options)}`));
    const untouched = [...tables].flatMap(([doc, table]) =>
      [...table].filter(([key]) => !edited.has(`${doc}\t${key}`)).map(([, row]) => row.ppd),
    );
    const record = updatedProvenance(provenance, recording, new Set(untouched));
    files.set(join(folder, PROVENANCE_FILE), `${JSON.stringify(record, undefined, 2)}\n`);

    const ppds = new Set(edits.map(({ ppd }) => ppd));
    const snapshotFiles = await snapshotEdits(folder, tables, { ppds, fresh: snapshots, prune });
    for (const [path, text] of snapshotFiles) if (text !== undefined) files.set(path, text);
    // Add first and remove last, so that a run that is killed leaves nothing missing.
    await keepOutputs(folder, outputs);
    await writeAllAtomically(files);
    for (const [path, text] of snapshotFiles) if (text === undefined) await rm(path, { force: true });
    if (prune) await removeUnusedOutputs(folder, tables);
    return changes;
  });
}

function applyEdit(table: DigestTable, edit: RowEdit): RowChange[] {
  const { ppd, options, digest, size } = edit;
  const key = rowKey(ppd, options);
  const before = table.get(key)?.digest;
  if (before === digest) return [];
  if (digest === undefined) table.delete(key);
  else table.set(key, { ppd, options, digest, size });
  return [{ ...edit, before, kind: digest === undefined ? 'removed' : before === undefined ? 'added' : 'changed' }];
}
